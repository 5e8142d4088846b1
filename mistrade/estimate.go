package mistrade

import (
	"fmt"
	"strings"
	"time"

	"github.com/hicert-go/hicert/internal/enum"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

// ErrNoEvidence is the reason for giving no [Estimate] when a method has nothing left to average.
// Try another method.
const ErrNoEvidence trading.Reason = "no-evidence"

// Method is a way to the theoretical price (art. 22 a to d).
type Method uint8

// The methods.
const (
	Trades     Method = iota + 1 // a: trades near the error
	Quotes                       // b: the Specialist's quotes of that day
	Valuations                   // c: Specialists' valuations
	References                   // d: other reference values
)

var methods = enum.New[Method]("method", "", "trades", "quotes", "valuations", "references")

// String returns the name of m.
func (m Method) String() string { return methods.String(m) }

// MarshalText returns the name of m.
func (m Method) MarshalText() ([]byte, error) { return methods.Marshal(m) }

// UnmarshalText reads a name, in any case.
func (m *Method) UnmarshalText(text []byte) error { return methods.Unmarshal(m, text) }

// Estimate is a theoretical price and its working.
type Estimate struct {
	// Price is the weighted mean of Samples, rounded half-even to eight decimals.
	Price   price.Price `json:"price"`
	Method  Method      `json:"method"`
	Samples []Sample    `json:"samples"`
}

// Sample is one price in an [Estimate].
type Sample struct {
	// Source is "trade 7", "bid", "ask", the name of a Specialist or that of a reference.
	Source string      `json:"source"`
	Time   time.Time   `json:"time,omitzero"` // of a trade or a quote
	Price  price.Price `json:"price"`
	Weight uint64      `json:"weight"`
}

// String reads like "10.20 from trades: 2×10.30 (trade 4), 1×10.00 (trade 1)".
func (e Estimate) String() string {
	var samples []string
	for _, s := range e.Samples {
		samples = append(samples, fmt.Sprintf("%d×%s (%s)", s.Weight, s.Price, s.Source))
	}
	return fmt.Sprintf("%s from %s: %s", e.Price, e.Method, strings.Join(samples, ", "))
}

func estimate(method Method, samples []Sample) (Estimate, error) {
	var mean price.Mean
	for _, s := range samples {
		if !s.Price.IsPositive() {
			return Estimate{}, faults.Invalid(method.String(), fmt.Sprintf("price %s of %.70q is not above zero", s.Price, s.Source))
		}
		mean.Add(s.Price, s.Weight)
	}
	p, ok := mean.Round(price.Decimals)
	if !ok {
		return Estimate{}, faults.Refuse(ErrNoEvidence, fmt.Sprintf("there are no %s that can give a theoretical price", method), article)
	}
	return Estimate{p, method, samples}, nil
}
