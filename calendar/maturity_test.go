package calendar_test

import (
	"strings"
	"testing"

	"github.com/hicert-go/hicert/calendar"
)

// Art. 20. All dates are in 2026.
func TestMaturity(t *testing.T) {
	day := func(s string) calendar.Date {
		if s == "" {
			return calendar.Date{}
		}
		return date("2026-" + s)
	}
	for _, c := range []struct{ date, fixing, postponed, delisted, fault string }{
		{},
		{date: "06-19", delisted: "06-17"},
		{date: "06-21", delisted: "06-18"}, // a Sunday
		{date: "06-22", delisted: "06-18"}, // over a weekend
		{date: "04-07", delisted: "04-01"}, // over Easter
		{date: "12-28", delisted: "12-23"}, // 24 December is a TARGET day,
		{date: "12-29", delisted: "12-28"}, // on which the venue is closed
		{date: "06-19", fixing: "06-12", delisted: "06-12"},
		{date: "06-19", fixing: "06-13", delisted: "06-15"},
		{date: "03-20", fixing: "03-20", delisted: "03-18"},                     // a fixing counts only before maturity,
		{date: "03-20", fixing: "03-20", postponed: "03-20", delisted: "03-18"}, // and so does its postponement
		{date: "03-20", fixing: "03-19", delisted: "03-19"},
		{date: "06-19", fixing: "06-12", postponed: "06-12", delisted: "06-12"},
		{date: "06-19", fixing: "06-12", postponed: "06-14", delisted: "06-15"},
		{date: "06-19", fixing: "06-12", postponed: "06-19", delisted: "06-19"},
		{fixing: "06-12", fault: "needs a maturity date"},
		{date: "06-19", fixing: "06-20", fault: "needs a maturity date"},
		{date: "06-19", postponed: "06-18", fault: "only a delisting on a fixing day"},
		{date: "06-19", fixing: "06-12", postponed: "06-11", fault: "must fall"},
		{date: "06-19", fixing: "06-12", postponed: "06-20", fault: "must fall"},
	} {
		m := calendar.Maturity{Date: day(c.date), Fixing: day(c.fixing), Postponed: day(c.postponed)}
		if err := m.Validate(); (err == nil) != (c.fault == "") || err != nil && !strings.Contains(err.Error(), c.fault) {
			t.Errorf("%+v: %v", c, err)
		}
		if got := m.DelistingDay(calendar.Milan(), calendar.TARGET()); c.fault == "" && got != day(c.delisted) {
			t.Errorf("%+v: delisted on %v", c, got)
		}
	}
}
