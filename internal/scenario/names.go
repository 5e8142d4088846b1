package scenario

import (
	"strings"

	"github.com/hicert-go/hicert/trading"
)

// names gives the orders' names their IDs. It forgets a name once no live order has it, so that
// memory follows the book and not the length of the file.
type names struct {
	byText map[string]*name
	byID   map[trading.OrderID]*name
	lastID trading.OrderID
}

type name struct {
	text   string
	id     trading.OrderID
	member trading.Member // whose order was last accepted under this name
	live   int
}

const defaultMember, specialist trading.Member = "BROKER", "SPECIALIST"

// find returns the name's entry, or a new one that is kept only if it is accepted.
func (n *names) find(text string) *name {
	if known := n.byText[text]; known != nil {
		return known
	}
	n.lastID++
	return &name{text: strings.Clone(text), id: n.lastID, member: defaultMember}
}

func (n *names) accept(order *name, member trading.Member) {
	if n.byText == nil {
		n.byText, n.byID = map[string]*name{}, map[trading.OrderID]*name{}
	}
	order.member = member
	order.live++
	n.byText[order.text], n.byID[order.id] = order, order
}

func (n *names) finish(id trading.OrderID) {
	order := n.byID[id]
	if order.live--; order.live == 0 {
		delete(n.byText, order.text)
		delete(n.byID, id)
	}
}

func (n *names) of(p trading.Party) string {
	if p.Quote {
		return "quote"
	}
	return n.byID[p.Order].text
}
