package auction

import "github.com/hicert-go/hicert/price"

// Thresholds is the turnover that a share is measured against (Soglie di significatività,
// art. 63). In the [Extension] only Reference is left.
type Thresholds struct {
	// Minimum is for the current intermediate period alone (Soglia minima di periodo).
	Minimum Amount `json:"minimum,omitzero"`
	// Cumulative is the sum of the minimums up to and with this one (Soglia minima cumulata).
	Cumulative Amount `json:"cumulative,omitzero"`
	// Liquidity is tested when the phase ends (Soglia di liquidità).
	Liquidity Amount `json:"liquidity,omitzero"`
	// Reference is tested at each auction (Soglia di riferimento).
	Reference Amount `json:"reference"`
}

// plan is the rates of an observation period. Each intermediate period has its own minimum, since
// a change leaves those that have ended as they were.
type plan struct {
	minimums  [observationPeriods]price.Percent
	reference price.Percent
}

// from returns p with new rates from that intermediate period on.
func (p plan) from(period int, r Rates) plan {
	for i := period - 1; i < observationPeriods; i++ {
		p.minimums[i] = r.Minimum
	}
	p.reference = r.Reference
	return p
}

// thresholds returns those of an intermediate period (art. 63).
func (p plan) thresholds(capitalisation Amount, period int) Thresholds {
	t := Thresholds{Reference: capitalisation.part(p.reference)}
	for i, rate := range p.minimums {
		minimum := capitalisation.part(rate)
		if t.Liquidity = t.Liquidity.add(minimum); i+1 == period {
			t.Minimum, t.Cumulative = minimum, t.Liquidity
		}
	}
	return t
}

// isSound reports whether the liquidity threshold is at most the reference threshold (art. 63).
func (p plan) isSound() bool {
	t := p.thresholds(Amount{"1"}, 1)
	return t.Reference.reaches(t.Liquidity)
}

// halved returns the thresholds with which a control period starts (art. 72 b).
func (t Thresholds) halved() Thresholds {
	minimum := t.Minimum.half()
	return Thresholds{Minimum: minimum, Cumulative: minimum, Liquidity: t.Liquidity.half(), Reference: t.Reference.half()}
}
