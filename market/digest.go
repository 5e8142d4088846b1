package market

// Digest sums up the events that the market has made since the last call, as a journal does for each
// record. Replicas that call it at the same places in one log get the same numbers, whenever each was
// restored, and later releases will too. It fires no timer.
//
// The first call starts the count, so make it before the first command and ignore its result. From then
// on the market keeps its latest events, as [WithRetention] says. Do not call it on a journal's market.
func (m *Market) Digest() uint32 { return (*controls)(m).History(nil).Digest() }

// AnyRFE reports whether an RFE is open in any instrument. It fires no timer.
func (m *Market) AnyRFE() bool { return m.openRFEs > 0 }
