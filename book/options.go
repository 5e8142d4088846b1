package book

// Option changes how a book or a checker is made.
type Option func(*config)

type config struct {
	rules  *ruleSet
	err    error
	levels bool
	outbox *[]Event
}

var defaultRules = newRuleSet(Rules{})

func configure(options []Option) config {
	c := config{rules: defaultRules}
	for _, option := range options {
		if option != nil {
			option(&c)
		}
	}
	return c
}

// WithRules replaces the default rules. Books made with one such option share one copy of them.
func WithRules(r Rules) Option {
	rules, err := newRuleSet(r), r.Validate()
	return func(c *config) { c.rules, c.err = rules, err }
}

// WithLevels makes a book give a [LevelChanged] event for each price at which a command or a
// timer has, all in all, changed the orders on display.
func WithLevels() Option { return func(c *config) { c.levels = true } }

// WithOutbox makes a book append its events to *outbox, so that many books can share one. The
// host reads them in place, which spares the copy that [Book.Events] makes, and empties the slice
// by cutting it to length 0. It must not change them, for the book reuses their room. To fire
// timers with no command, it calls [Book.Advance].
func WithOutbox(outbox *[]Event) Option { return func(c *config) { c.outbox = outbox } }
