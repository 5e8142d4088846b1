package mistrade

// Scan reads a number or a name from a database.
func (m *Method) Scan(src any) error { return methods.Scan(m, src) }

// Scan reads a number or a name from a database.
func (p *Procedure) Scan(src any) error { return procedures.Scan(p, src) }
