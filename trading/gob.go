package trading

// GobEncode lets encoding/gob write i, as its text.
func (i ISIN) GobEncode() ([]byte, error) { return i.MarshalText() }

// GobDecode reads what [ISIN.GobEncode] writes.
func (i *ISIN) GobDecode(data []byte) error { return i.UnmarshalText(data) }
