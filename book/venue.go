package book

import (
	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/faults"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/rfe"
	"github.com/hicert-go/hicert/trading"
)

// Halt suspends trading until [Book.Resume], on later days too. It aborts an open RFE. Halting a
// halted book does nothing.
func (b *Book) Halt() error {
	if err := b.stillListed(); err != nil {
		return err
	}
	b.day.halted = true
	b.stopTrading()
	return nil
}

// stopTrading starts a halt or an outage. The phase changes before the staged orders are released, so
// they enter the book without trading, and those that are IOC or FOK are cancelled.
func (b *Book) stopTrading() {
	if b.rfe.IsOpen() {
		b.closeRFE(rfe.Aborted)
	}
	b.updatePhase()
	b.release(&pass{}, b.unstage())
	b.publishLevels()
}

// Resume ends a halt, and a Limit 2 suspension too. With neither it does nothing.
func (b *Book) Resume() error {
	if err := b.stillListed(); err != nil {
		return err
	}
	b.day.halted, b.day.resumes = false, never
	b.restartTrading()
	return nil
}

func (b *Book) restartTrading() {
	if b.phase == calendar.Suspended {
		b.updatePhase()
		b.resumeMatching()
		b.publishLevels()
	}
}

// Delist empties the book as the close does, and ends trading for good.
func (b *Book) Delist() error {
	if err := b.stillListed(); err != nil {
		return err
	}
	b.delist()
	return nil
}

func (b *Book) delist() {
	b.empty(CauseDelisted)
	b.day.session = calendar.Delisted
	b.plan()
	b.updatePhase()
}

func (b *Book) stillListed() error {
	if err := b.Advance(); err != nil {
		return err
	}
	if b.phase == calendar.Delisted {
		return b.wrongPhase()
	}
	return nil
}

// SetDynamic sets the centre of Limit 2, until the next trade, refresh or close (art. 19).
func (b *Book) SetDynamic(p price.Price) error { return b.setPrice(DynamicSet, p, &b.prices.Dynamic) }

// SetStatic sets the centre of Limit 1, until the next close (art. 19). Orders in the book stay.
func (b *Book) SetStatic(p price.Price) error { return b.setPrice(StaticSet, p, &b.prices.Static) }

// SetReference replaces the previous reference price (art. 17), which picks the limits. The
// static and the dynamic price start again from it.
func (b *Book) SetReference(p price.Price) error {
	return b.setPrice(ReferenceSet, p, &b.prices.Reference, &b.prices.Static, &b.prices.Dynamic)
}

func (b *Book) setPrice(kind Kind, p price.Price, targets ...*price.Price) error {
	if err := b.Advance(); err != nil {
		return err
	}
	if !p.IsPositive() {
		return notPositive(p)
	}
	for _, target := range targets {
		*target = p
	}
	b.deriveTerms()
	b.emit(kind).Price = p
	return nil
}

// SetAgreement changes how the Specialist quotes and under which agreement (art. 8). It is taken
// only while the book is closed.
func (b *Book) SetAgreement(method trading.Method, agreement trading.Agreement) error {
	if err := b.stillListed(); err != nil {
		return err
	}
	changed := b.instrument
	changed.Method, changed.Agreement = method, agreement
	if err := changed.Validate(); err != nil {
		return err
	}
	if b.phase != calendar.Closed {
		return faults.Refuse(trading.ErrPhase, "an agreement changes only between sessions", "art. 8")
	}
	b.instrument = changed
	b.emit(TermsChanged)
	return nil
}

// SetMaturity replaces the instrument's maturity, to postpone its delisting (art. 20) or on an
// early redemption (art. 10 e). If the delisting day is then today or past, it is delisted at once.
func (b *Book) SetMaturity(m calendar.Maturity) error {
	if err := b.stillListed(); err != nil {
		return err
	}
	if err := m.Validate(); err != nil {
		return faults.Invalid("maturity", err.Error())
	}
	b.instrument.Maturity = m
	b.emit(TermsChanged)
	if b.matured(calendar.DateOf(b.time())) {
		b.delist()
	}
	return nil
}
