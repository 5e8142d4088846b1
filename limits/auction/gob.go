package auction

// GobEncode lets encoding/gob write a, as its text.
func (a Amount) GobEncode() ([]byte, error) { return a.MarshalText() }

// GobDecode reads what [Amount.GobEncode] writes.
func (a *Amount) GobDecode(data []byte) error { return a.UnmarshalText(data) }
