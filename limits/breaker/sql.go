package breaker

// Scan reads a number or a name from a database.
func (k *Kind) Scan(src any) error { return kinds.Scan(k, src) }
