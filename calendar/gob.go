package calendar

// GobEncode lets encoding/gob write d, as its text.
func (d Date) GobEncode() ([]byte, error) { return d.MarshalText() }

// GobDecode reads what [Date.GobEncode] writes.
func (d *Date) GobDecode(data []byte) error { return d.UnmarshalText(data) }

// GobEncode lets encoding/gob write c, as its text.
func (c Calendar) GobEncode() ([]byte, error) { return c.MarshalText() }

// GobDecode reads what [Calendar.GobEncode] writes.
func (c *Calendar) GobDecode(data []byte) error { return c.UnmarshalText(data) }
