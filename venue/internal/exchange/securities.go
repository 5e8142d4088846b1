package exchange

import (
	"fmt"
	"slices"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/fix"
)

// listFragment is how many instruments one SecurityList has.
const listFragment = 50

// securityList sends the instruments that are not delisted (559=4), or one of them (559=0).
func (x *Exchange) securityList(m *message) action {
	const valid, unsupported, noneFound = "0", "1", "2"
	id, kind := m.id(fix.SecurityReqID, true), m.oneOf(fix.SecurityListRequestType, "01234")
	var only trading.ISIN
	if kind == "0" && m.symbol() != noSymbol {
		only = m.isin()
	}
	start := func(result string) fix.Message {
		r := fix.Message{Type: "y"}
		return *r.Add(fix.SecurityReqID, id).Add(fix.SecurityResponseID, x.serialID(m.Member)).Add(fix.SecurityRequestResult, result)
	}
	return answer(func() {
		var found []trading.Instrument
		for _, isin := range x.isins() {
			if in := x.state.Instruments[isin]; in.Phase != calendar.Delisted && (only.IsZero() || only == isin) {
				found = append(found, in.Terms.Instrument.WithDefaults())
			}
		}
		switch {
		case kind != "" && kind != "0" && kind != "4":
			x.Gateway.Refused(m.Member, "a security list must ask for one instrument (559=0) or for all (559=4)")
			x.Gateway.Tell(m.Member, start(unsupported))
			return
		case m.refusal != nil || found == nil:
			x.Gateway.Tell(m.Member, start(noneFound))
			return
		}
		for part := range slices.Chunk(found, listFragment) {
			x.postpone(m.Member, func() {
				r := start(valid)
				r.Add(fix.TotNoRelatedSym, number(len(found))).Add(fix.LastFragment, yesNo(&part[len(part)-1] == &found[len(found)-1]))
				r.Add(fix.NoRelatedSym, number(len(part)))
				for _, i := range part {
					addInstrument(&r, i.ISIN).Add(fix.SecurityDesc, describe(i)).Add(fix.Currency, string(i.Currency)).Add(fix.RoundLot, number(i.Lot))
				}
				x.Gateway.Tell(m.Member, r)
			})
		}
	})
}

// describe has the terms for which FIX 4.4 has no field.
func describe(i trading.Instrument) string {
	return fmt.Sprintf("%s reference=%s specialist=%s method=%s rfe=%s", i.Type, i.Reference, i.Specialist, i.Method, yesNo(i.RFE))
}

// tradingStatuses is SecurityTradingStatus for each phase: pre-open, ready, halted, or not available.
var tradingStatuses = map[calendar.Phase]string{
	calendar.PreTrading: "21", calendar.Continuous: "17", calendar.Suspended: "2", calendar.Closed: "18", calendar.Delisted: "18",
}

// The values of SubscriptionRequestType.
const snapshotOnly, subscribe, unsubscribe = "0", "1", "2"

// securityStatus sends an instrument's phase and, unless it is asked not to, each change of it.
func (x *Exchange) securityStatus(m *message) action {
	id, isin, kind := m.id(fix.SecurityStatusReqID, true), m.isin(), m.oneOf(fix.SubscriptionRequestType, "012")
	return answer(func() {
		in := x.listed(m, isin)
		switch {
		case m.refusal != nil:
			const unknown = "20"
			r := fix.Message{Type: "f"}
			x.refuseMessage(m, *r.Add(fix.SecurityStatusReqID, id).Add(fix.Symbol, m.symbol()).Add(fix.SecurityTradingStatus, unknown), m.refusal.Error())
		case kind == unsubscribe:
			delete(x.data.feed(isin).status, m.Member)
		default:
			x.Gateway.Tell(m.Member, phaseMessage(id, isin, in.Phase, time.Now(), false))
			if kind != snapshotOnly {
				x.data.feed(isin).status[m.Member] = id
			}
		}
	})
}

// listed returns an instrument, or refuses the message that names it.
func (x *Exchange) listed(m *message, isin trading.ISIN) *instrument {
	in := x.state.Instruments[isin]
	if in == nil {
		m.refuse(trading.ErrUnknown, "%s is not listed", isin)
	}
	return in
}

func phaseMessage(id string, isin trading.ISIN, phase calendar.Phase, at time.Time, change bool) fix.Message {
	r := fix.Message{Type: "f"}
	addInstrument(&r, isin).Add(fix.SecurityStatusReqID, id).Add(fix.UnsolicitedIndicator, yesNo(change))
	return *r.Add(fix.SecurityTradingStatus, tradingStatuses[phase]).Add(fix.TransactTime, stamp(at)).Add(fix.Text, phase.String())
}
