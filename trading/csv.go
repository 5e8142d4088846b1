package trading

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/sheet"
	"github.com/hicert-go/hicert/price"
)

// ReadInstruments reads a CSV file with a header and a row for each instrument. It returns them in the file's
// order, valid and with their defaults filled in.
//
//	Column        Holds                               If absent or empty
//	isin          an ISIN, once in the file           required
//	type          a code, such as CALL or INV-CCP     required
//	reference     the reference price                 required
//	specialist    the Specialist's name               required
//	currency      an ISO 4217 code                    EUR
//	lot           pieces                              1
//	min_quantity  pieces                              1
//	hours         the open and the close              09:05-17:30
//	method        bid-offer or bid-only               bid-offer
//	agreement     voluntary or mifid                  voluntary
//	rfe           yes or no (sì, true, 1 and so on)   no
//	segment       domestic or icsd                    domestic
//	maturity      a date                              never matures
//	fixing        a date, as in calendar.Maturity     none
//	postponed     a date, as in calendar.Maturity     none
//
// Columns may be in any order, case or spacing ("Min Quantity"), and others are ignored. The file may be as a
// spreadsheet saves it: with commas, semicolons or tabs; in UTF-8, UTF-16 or Windows-1252; gzipped; with empty rows,
// and up to 100 lines above the header; with decimal commas, thousands separators and day-first dates. A value with
// two readings, such as 1.000 or 01/02/2026, is read as the file's other values or its delimiter show, and is an
// error if they do not. A row may have up to 65,536 bytes.
//
// If anything is wrong it returns no instruments. The error has a line for each of the first 100 bad rows, with
// the line's number, the column, the cause, and the file's name if r is an *os.File. It is an [ErrInvalid] unless r
// could not be read or unpacked.
func ReadInstruments(r io.Reader) ([]Instrument, error) {
	instruments, err := readInstruments(r)
	return instruments, sheet.Refusal(err, ErrInvalid)
}

const (
	colISIN = iota
	colType
	colReference
	colSpecialist
	colCurrency
	colLot
	colMinQuantity
	colHours
	colMethod
	colAgreement
	colRFE
	colSegment
	colMaturity
	colFixing
	colPostponed
)

var instrumentColumns = []sheet.Column{
	colISIN:        {Name: "isin", Required: true},
	colType:        {Name: "type", Required: true},
	colReference:   {Name: "reference", Kind: sheet.Number, Required: true},
	colSpecialist:  {Name: "specialist", Required: true},
	colCurrency:    {Name: "currency"},
	colLot:         {Name: "lot", Kind: sheet.Number},
	colMinQuantity: {Name: "min_quantity", Kind: sheet.Number},
	colHours:       {Name: "hours"},
	colMethod:      {Name: "method"},
	colAgreement:   {Name: "agreement"},
	colRFE:         {Name: "rfe"},
	colSegment:     {Name: "segment"},
	colMaturity:    {Name: "maturity", Kind: sheet.Dated},
	colFixing:      {Name: "fixing", Kind: sheet.Dated},
	colPostponed:   {Name: "postponed", Kind: sheet.Dated},
}

func readInstruments(r io.Reader) ([]Instrument, error) {
	rows, err := sheet.Open(r, instrumentColumns)
	if err != nil {
		return nil, err
	}
	var (
		instruments []Instrument
		bad         sheet.Errors
		lines       = map[ISIN]int{}
	)
	for rows.Next() {
		i := readInstrument(rows)
		if line, twice := lines[i.ISIN]; twice {
			rows.Fail(colISIN, fmt.Errorf("%v is on line %d already", i.ISIN, line))
		} else if !i.ISIN.IsZero() {
			lines[i.ISIN] = rows.Line()
		}
		if fault := rows.Fault(); fault != nil {
			bad.Add(fault)
		} else {
			instruments = append(instruments, i)
		}
	}
	if err := errors.Join(bad.Err(), rows.Err()); err != nil {
		return nil, err
	}
	return instruments, nil
}

// readInstrument starts from a valid instrument and validates it after each cell, so that a fault is laid at the
// column which brought it in.
func readInstrument(row *sheet.Reader) Instrument {
	i := Instrument{Type: Call, Reference: price.Max(), Specialist: "unread"}.WithDefaults()
	for col := range instrumentColumns {
		if row.Empty(col) {
			continue
		}
		i.readCell(row, col)
		if err := i.Validate(); err != nil {
			row.Fail(col, err)
			break
		}
	}
	return i
}

var (
	hoursAsTyped  = strings.NewReplacer(" ", "", ".", ":", "–", "-", "—", "-")
	methodAsTyped = strings.NewReplacer(" ", "-", "_", "-", "/", "-")
)

func (i *Instrument) readCell(row *sheet.Reader, col int) {
	var err error
	switch text := string(row.Bytes(col)); col {
	case colISIN:
		row.Unmarshal(col, &i.ISIN)
	case colType:
		row.Unmarshal(col, &i.Type)
	case colReference:
		i.Reference = row.Price(col)
	case colSpecialist:
		i.Specialist = Member(text)
	case colCurrency:
		i.Currency = Currency(strings.ToUpper(text))
	case colLot:
		i.Lot, err = pieces(row.Whole(col))
	case colMinQuantity:
		i.MinQuantity, err = pieces(row.Whole(col))
	case colHours:
		i.Hours, err = calendar.ParseHours(hoursAsTyped.Replace(text))
	case colMethod:
		err = i.Method.UnmarshalText([]byte(methodAsTyped.Replace(text)))
	case colAgreement:
		row.Unmarshal(col, &i.Agreement)
	case colRFE:
		i.RFE = row.Bool(col)
	case colSegment:
		row.Unmarshal(col, &i.Segment)
	case colMaturity:
		i.Maturity.Date = row.Date(col)
	case colFixing:
		i.Maturity.Fixing = row.Date(col)
	case colPostponed:
		i.Maturity.Postponed = row.Date(col)
	}
	if err != nil {
		row.Fail(col, err)
	}
}

// pieces refuses a written 0, which [Instrument.Validate] would take for the default.
func pieces(n int64) (Quantity, error) {
	if n < 1 {
		return 0, fmt.Errorf("%d is less than one piece", n)
	}
	return Quantity(n), nil
}
