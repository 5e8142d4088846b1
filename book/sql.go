package book

// Scan reads a number or a name from a database.
func (k *Kind) Scan(src any) error { return kinds.Scan(k, src) }

// Scan reads a number or a name from a database.
func (c *Cause) Scan(src any) error { return causes.Scan(c, src) }

// Scan reads a number or a name from a database.
func (v *Validity) Scan(src any) error { return validities.Scan(v, src) }
