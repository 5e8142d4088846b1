package quotedriven

// Scan reads a number or a name from a database.
func (i *Issuer) Scan(src any) error { return issuers.Scan(i, src) }

// Scan reads a number or a name from a database.
func (k *Kind) Scan(src any) error { return kinds.Scan(k, src) }
