package rfe

// Scan reads a number or a name from a database.
func (o *Outcome) Scan(src any) error { return outcomes.Scan(o, src) }
