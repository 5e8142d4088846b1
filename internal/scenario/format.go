package scenario

import (
	"fmt"
	"strings"

	"github.com/hicert-go/hicert/book"
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/trading"
)

// Format writes one instrument's commands as a scenario. A command that the language lacks
// becomes a comment.
func Format(i trading.Instrument, day calendar.Date, records []market.Record) string {
	var s strings.Builder
	i = i.WithDefaults()
	fmt.Fprintf(&s, "instrument %s type=%s ref=%s", i.ISIN, i.Type, i.Reference)
	s.WriteString(when(i.Lot != 1, fmt.Sprint("lot=", i.Lot)) + when(i.MinQuantity != 1, fmt.Sprint("min-qty=", i.MinQuantity)) +
		when(i.Hours != calendar.StandardHours(), "hours="+i.Hours.String()) + when(i.RFE, "rfe") +
		when(i.Method == trading.BidOnly, "bid-only") + when(i.Agreement == trading.MiFID, "mifid") +
		when(!i.Maturity.Date.IsZero(), "maturity="+i.Maturity.Date.String()) +
		when(!i.Maturity.Fixing.IsZero(), "fixing="+i.Maturity.Fixing.String()))
	fmt.Fprintf(&s, "\nday %s\n", day)
	for _, r := range records {
		if date := calendar.DateOf(r.Time); date != day {
			day = date
			fmt.Fprintf(&s, "day %s\n", day)
		}
		if text := formatCommand(r.Command); text != "" {
			fmt.Fprintf(&s, "%s %s\n", calendar.TimeOfDayOf(r.Time), text)
		} else {
			fmt.Fprintf(&s, "# %s %T%+[2]v\n", calendar.TimeOfDayOf(r.Time), r.Command)
		}
	}
	return s.String()
}

func when(given bool, word string) string {
	if given {
		return " " + word
	}
	return ""
}

func quoteName(m trading.Member) string {
	if strings.Contains(string(m), " ") {
		return `"` + string(m) + `"`
	}
	return string(m)
}

func formatCommand(command market.Command) string {
	switch c := command.(type) {
	case market.Submit:
		return formatOrder(c.Order)
	case market.Modify:
		return fmt.Sprintf("modify o%d %d@%s by=%s", c.Change.ID, c.Change.Quantity, c.Change.Price, quoteName(c.Change.Member))
	case market.Cancel:
		return fmt.Sprintf("cancel o%d by=%s", c.ID, quoteName(c.Member))
	case market.CancelAll:
		return "kill " + quoteName(c.Member)
	case market.Quote:
		return "quote " + c.Quote.String()
	case market.Validate:
		return fmt.Sprintf("validate id=%d", c.RFE)
	case market.ValidateWith:
		c.Quote.RFE = false
		return fmt.Sprintf("validate %s id=%d", c.Quote, c.RFE)
	case market.Unquote:
		return "unquote"
	case market.SetPrice:
		return "set" + when(!c.Reference.IsZero(), "reference="+c.Reference.String()) +
			when(!c.Static.IsZero(), "static="+c.Static.String()) + " dynamic=" + c.Dynamic.String()
	case market.Halt:
		return "halt"
	case market.Resume:
		return "resume"
	case market.Delist:
		return "delist"
	case market.Wait:
		return "wait"
	}
	return ""
}

func formatOrder(o book.Order) string {
	limit := o.Price.String()
	if o.MarketToLimit {
		limit = "market"
	}
	return fmt.Sprintf("%s o%d %d@%s", o.Side, o.ID, o.Quantity, limit) +
		when(o.Validity == book.IOC || o.Validity == book.FOK, o.Validity.String()) +
		when(o.Validity == book.GoodTill, "until="+calendar.TimeOfDayOf(o.Until).String()) +
		when(o.Origin.Account != trading.Agency, "account="+o.Origin.Account.String()) +
		when(o.Origin.Algorithm, "algorithm") + when(o.Origin.DirectAccess, "direct-access") + " by=" + quoteName(o.Member)
}
