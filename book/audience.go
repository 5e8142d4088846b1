package book

import "github.com/hicert-go/hicert/trading"

// fields is a set of an event's fields. Time, ISIN, Kind and PublicSeq have no bit, because whoever may
// see an event sees those.
type fields uint16

const (
	withMember fields = 1 << iota
	withOrder         // Order, Open and Replaced
	withTrade
	withQuote
	withRFE // RFE and Result
	withPrice
	withLevel
	withTerms
	withCause
	withPhase
	withConditions
	withNothingMore // shows an event that has no other field, since an empty set would hide it
)

// audiences says, for each kind of event, which fields the public sees, and which further fields are
// seen by a member that the event is about. It lists what is allowed, so a new kind or field stays with
// the venue until it is added here.
var audiences = [256]struct{ public, own fields }{
	Accepted:         {own: withMember | withOrder},
	Modified:         {own: withMember | withOrder},
	Cancelled:        {own: withMember | withOrder | withCause},
	Traded:           {public: withTrade},
	Quoted:           {public: withMember | withQuote},
	Unquoted:         {public: withMember | withQuote, own: withCause}, // the cause may name an RFE's timeout
	RFEOpened:        {own: withMember | withRFE},
	RFEClosed:        {own: withMember | withRFE | withConditions},
	PhaseChanged:     {public: withPhase | withCause},
	DynamicSet:       {public: withPrice},
	StaticSet:        {public: withPrice},
	ReferenceSet:     {public: withPrice},
	TermsChanged:     {public: withTerms},
	LevelChanged:     {public: withLevel},
	Listed:           {public: withPhase | withTerms},
	Busted:           {public: withTrade | withCause},
	Upheld:           {own: withTrade},
	StressChanged:    {public: withConditions},
	ExemptionChanged: {public: withConditions},
	TooLate:          {own: withTrade | withCause},
	Freed:            {public: withNothingMore},
}

// IsPublic reports whether the venue publishes events of this kind.
func (k Kind) IsPublic() bool { return audiences[k].public != 0 }

// Public returns e as the public feed has it, and false if it is not on the feed. Orders are anonymous
// and quotes are not (art. 3).
//
// No public event names an RFE (art. 15 a 2). A reader may still infer one, as from a trade with a
// flagged quote, or from a resting order that leaves the display when it is staged.
func (e Event) Public() (Event, bool) { return e.For("") }

// For returns e as a member may see it, and false if it may not. A member sees the public feed,
// its own orders and RFEs, and its own side of a trade. Seq is left out, since its gaps would tell
// of the events of others.
func (e Event) For(member trading.Member) (Event, bool) {
	allowed := audiences[e.Kind].public
	if e.isAbout(member) {
		allowed |= audiences[e.Kind].own
	}
	if allowed == 0 {
		return Event{}, false
	}
	seen := Event{PublicSeq: e.PublicSeq, Time: e.Time, ISIN: e.ISIN, Kind: e.Kind}
	show(allowed&withMember, &seen.Member, &e.Member)
	show(allowed&withOrder, &seen.Order, &e.Order)
	show(allowed&withOrder, &seen.Open, &e.Open)
	show(allowed&withOrder, &seen.Replaced, &e.Replaced)
	show(allowed&withQuote, &seen.Quote, &e.Quote)
	show(allowed&withRFE, &seen.RFE, &e.RFE)
	show(allowed&withRFE, &seen.Result, &e.Result)
	show(allowed&withPrice, &seen.Price, &e.Price)
	show(allowed&withLevel, &seen.Level, &e.Level)
	show(allowed&withTerms, &seen.Terms, &e.Terms)
	show(allowed&withCause, &seen.Cause, &e.Cause)
	show(allowed&withPhase, &seen.Phase, &e.Phase)
	show(allowed&withConditions, &seen.Conditions, &e.Conditions)
	if allowed&withTrade != 0 {
		seen.Trade = tradeFor(member, &e.Trade)
	}
	return seen, true
}

func show[T any](allowed fields, to, from *T) {
	if allowed != 0 {
		*to = *from
	}
}

// isAbout reports whether member is a party to the event's trade or, if its kind has none, its Member.
func (e *Event) isAbout(member trading.Member) bool {
	if member == "" {
		return false
	}
	if a := audiences[e.Kind]; (a.public|a.own)&withTrade != 0 {
		return e.Trade.Buyer.Member == member || e.Trade.Seller.Member == member
	}
	return e.Member == member
}

// tradeFor returns a trade with only those parties that are the quote, or the member itself.
func tradeFor(member trading.Member, t *trading.Trade) trading.Trade {
	party := func(p trading.Party) trading.Party {
		if p.Quote || p.Member == member && member != "" {
			return p
		}
		return trading.Party{}
	}
	return trading.Trade{
		ISIN: t.ISIN, Number: t.Number, Time: t.Time, Quantity: t.Quantity, Price: t.Price, Buyer: party(t.Buyer), Seller: party(t.Seller),
	}
}
