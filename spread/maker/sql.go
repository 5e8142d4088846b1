package maker

// Scan reads a number or a name from a database.
func (g *Ground) Scan(src any) error { return grounds.Scan(g, src) }
