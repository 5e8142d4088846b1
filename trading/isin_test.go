package trading_test

import (
	"errors"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	_ "github.com/hicert-go/hicert/internal/seeded"
	"github.com/hicert-go/hicert/trading"
)

var isinShape = regexp.MustCompile(`^[A-Za-z]{2}[A-Za-z0-9]{9}[0-9]$`)

// checkISIN tests ParseISIN against Luhn's check of the whole number (ISO 6166).
func checkISIN(t rapid.TB, text string) {
	t.Helper()
	valid := isinShape.MatchString(text)
	if valid {
		digits, sum := "", 0
		for _, c := range text {
			n, _ := strconv.ParseInt(string(c), 36, 0)
			digits += strconv.FormatInt(n, 10)
		}
		for i := range len(digits) {
			sum += int([]string{"0123456789", "0246813579"}[i%2][digits[len(digits)-1-i]-'0'] - '0')
		}
		valid = sum%10 == 0
	}
	isin, err := trading.ParseISIN(text)
	if valid && (err != nil || isin.String() != strings.ToUpper(text)) || !valid && (!errors.Is(err, trading.ErrInvalid) || !isin.IsZero()) {
		t.Errorf("ParseISIN(%q) = %v, %v; valid is %t", text, isin, err, valid)
	}
}

func FuzzParseISIN(f *testing.F) {
	for _, seed := range []string{"US0378331005", "au0000xvgza3", "US0378331004", "", "US037833100", "US03783310055", "ÜS037833100"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) { checkISIN(t, text) })
}

func TestEveryByteInEveryPlace(t *testing.T) {
	for i := range 11 {
		for c := range 128 {
			for digit := range 10 {
				text := []byte("AU0000XVGZA" + strconv.Itoa(digit))
				text[i] = byte(c)
				checkISIN(t, string(text))
			}
		}
	}
}

func TestCompleteISIN(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stem := rapid.StringMatching(`[A-Z]{2}[A-Z0-9]{9}`).Draw(t, "stem")
		isin, err := trading.CompleteISIN(stem)
		if err != nil || isin.String()[:11] != stem {
			t.Fatalf("got %v, %v", isin, err)
		}
		checkISIN(t, isin.String())
	})
	for _, stem := range []string{"", "US03783310", "US0378331005", "U1037833100"} {
		if _, err := trading.CompleteISIN(stem); !errors.Is(err, trading.ErrInvalid) {
			t.Errorf("CompleteISIN(%q): %v", stem, err)
		}
	}
}

func TestRealISINs(t *testing.T) {
	data, err := os.ReadFile("../../shared/data/isins.txt")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("no list of ISINs")
	}
	if err != nil || len(data) == 0 {
		t.Fatalf("%d bytes, %v", len(data), err)
	}
	for text := range strings.FieldsSeq(string(data)) {
		if isin, err := trading.ParseISIN(text); err != nil || isin.String() != text {
			t.Errorf("ParseISIN(%q) = %v, %v", text, isin, err)
		}
	}
}

func TestISINIsAValue(t *testing.T) {
	a, b := trading.MustParseISIN("AU0000XVGZA3"), trading.MustParseISIN("US0378331005")
	if a.Compare(b) != -1 || b.Compare(a) != 1 || a.Equal(b) {
		t.Errorf("%v and %v compare wrongly", a, b)
	}
	if a.UnmarshalText([]byte("US0378331004")) == nil || a.String() != "AU0000XVGZA3" {
		t.Errorf("a wrong check digit left %v", a)
	}
	if a.UnmarshalText(nil) != nil || !a.IsZero() || a.String() != "" {
		t.Errorf("empty text left %v", a)
	}
	defer func() {
		if recover() == nil {
			t.Error("MustParseISIN did not panic")
		}
	}()
	trading.MustParseISIN("")
}
