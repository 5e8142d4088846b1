package price

// GobEncode lets encoding/gob write p, as its text.
func (p Price) GobEncode() ([]byte, error) { return p.MarshalText() }

// GobDecode reads what [Price.GobEncode] writes.
func (p *Price) GobDecode(data []byte) error { return p.UnmarshalText(data) }

// GobEncode lets encoding/gob write p, as its text.
func (p Percent) GobEncode() ([]byte, error) { return p.MarshalText() }

// GobDecode reads what [Percent.GobEncode] writes.
func (p *Percent) GobDecode(data []byte) error { return p.UnmarshalText(data) }
