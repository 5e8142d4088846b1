package admission

// Scan reads a number or a name from a database.
func (t *Tie) Scan(src any) error { return ties.Scan(t, src) }

// Scan reads a number or a name from a database.
func (k *Kind) Scan(src any) error { return kinds.Scan(k, src) }

// Scan reads a number or a name from a database.
func (s *Status) Scan(src any) error { return statuses.Scan(s, src) }

// Scan reads a number or a name from a database.
func (t *Topic) Scan(src any) error { return topics.Scan(t, src) }
