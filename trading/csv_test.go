package trading_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/internal/sheet"
	"github.com/hicert-go/hicert/price"
	"github.com/hicert-go/hicert/trading"
)

func ExampleReadInstruments() {
	instruments, err := trading.ReadInstruments(strings.NewReader(`Our certificates
ISIN;Type;Reference;Specialist;Min Quantity;RFE;Maturity
IT0005000010;CALL;2,05;BANK;1.000;sì;18/12/2026
`))
	if err != nil {
		fmt.Println(err)
	}
	for _, i := range instruments {
		fmt.Println(i.ISIN, i.Reference, i.MinQuantity, i.RFE, i.Hours, i.Maturity.Date)
	}

	_, err = trading.ReadInstruments(strings.NewReader("isin,type,reference,specialist\nIT0005000010,CALL,n/a,BANK\n"))
	fmt.Println(err)
	// Output:
	// IT0005000010 2.05 1000 true 09:05-17:30 2026-12-18
	// line 2, column "reference": "n/a" is not a number
}

func TestReadInstrumentsHasEveryField(t *testing.T) {
	date := calendar.MustParseDate
	hours := func(open, closes string) calendar.Hours {
		return calendar.Hours{Open: calendar.MustParseTimeOfDay(open), Close: calendar.MustParseTimeOfDay(closes)}
	}
	want := []trading.Instrument{{
		ISIN: trading.MustParseISIN("IT0005000010"), Type: trading.ConditionallyProtected,
		Reference: price.MustParse("1080.5"), Specialist: "Società", Currency: "USD", Lot: 10, MinQuantity: 4000,
		Hours: hours("14:30", "18:30"), Method: trading.BidOnly, RFE: true, Segment: trading.ICSD,
		Maturity: calendar.Maturity{Date: date("2026-12-18"), Fixing: date("2026-12-04"), Postponed: date("2026-12-09")},
	}, {
		ISIN: trading.MustParseISIN("IT0005000028"), Type: trading.Put, Reference: price.MustParse("2.125"),
		Specialist: "S", Currency: "EUR", Lot: 1, MinQuantity: 1, Hours: hours("09:05", "17:30"), Agreement: trading.MiFID,
	}}
	const rest = "specialist,currency,lot,min_quantity,hours,method,agreement,rfe,segment,maturity,fixing,postponed\n"
	for _, src := range []io.Reader{
		strings.NewReader("isin,type,reference," + rest +
			"IT0005000010,INV-CCP,1080.5,Società,USD,10,4000,14:30-18:30,bid-only,,yes,icsd,2026-12-18,2026-12-04,2026-12-09\n" +
			"IT0005000028,PUT,2.125,S,,,,,,mifid,,,,,\n"),
		sheet.Source{Rename: map[string]string{"tipo": "type", "prezzo": "reference"}, Reader: strings.NewReader(
			"ISIN;Tipo;Prezzo;" + strings.ReplaceAll(rest, ",", ";") +
				"it0005000010;inv ccp;1.080,50;Societ\xe0;usd;10;4.000;14.30 \x96 18.30;Bid only;;S\xec;ICSD;" +
				"18/12/2026;04/12/2026;09/12/2026\r\nIT0005000028;Put;2,125;S;;;;;;MiFID\r\n")},
	} {
		if got, err := trading.ReadInstruments(src); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %v, %v\nwant %v", got, err, want)
		}
	}
}

func TestReadInstrumentsBlamesTheColumn(t *testing.T) {
	for _, c := range []struct{ column, text, cause string }{
		{"isin", "IT0005000011", "check digit"},
		{"type", "WARRANT", "unknown type"},
		{"reference", "0", "above zero"},
		{"specialist", strings.Repeat("x", 65), "1 to 64"},
		{"currency", "euro", "three capital letters"},
		{"lot", "0", "less than one"},
		{"lot", "1.5", "not a whole number"},
		{"min_quantity", "2000000000", "from 1 to"},
		{"hours", "09:00-17:30", "Hours must open"},
		{"hours", "all day", "not an open and a later close"},
		{"method", "ask-only", "unknown method"},
		{"rfe", "maybe", "neither yes nor no"},
		{"maturity", "01/02/2026", "ambiguous"},
		{"fixing", "2026-01-02", "needs a maturity"},
	} {
		cells := map[string]string{"isin": "IT0005000010", "type": "CALL", "reference": "2", "specialist": "S"}
		cells[c.column] = c.text
		var head, row string
		for column, text := range cells {
			head, row = head+column+",", row+text+","
		}
		got, err := trading.ReadInstruments(strings.NewReader(head + "\n" + row))
		var e *sheet.Error
		if got != nil || !errors.Is(err, trading.ErrInvalid) || !errors.As(err, &e) ||
			e.Line != 2 || e.Column != c.column || !strings.Contains(e.Error(), c.cause) {
			t.Errorf("%s %q: got %v, %v", c.column, c.text, got, err)
		}
	}
}

func TestReadInstrumentsListsBadRows(t *testing.T) {
	name := filepath.Join(t.TempDir(), "list.csv")
	text := "isin,type,reference,specialist\n" + strings.Repeat("IT0005000010,CALL,2,S\n", 104)
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	_, err = trading.ReadInstruments(file)
	lines := strings.Split(fmt.Sprint(errors.Join(err, file.Close())), "\n")
	if len(lines) != 101 || lines[100] != "and 3 more" ||
		lines[0] != name+`, line 3, column "isin": IT0005000010 is on line 2 already` {
		t.Errorf("got %v", err)
	}
}

func TestReadInstrumentsPassesOnAReadError(t *testing.T) {
	_, err := trading.ReadInstruments(iotest.ErrReader(io.ErrClosedPipe))
	if !errors.Is(err, io.ErrClosedPipe) || errors.Is(err, trading.ErrInvalid) {
		t.Errorf("got %v", err)
	}
}
