package orderdriven

// Scan reads a number or a name from a database.
func (c *Class) Scan(src any) error { return classes.Scan(c, src) }
