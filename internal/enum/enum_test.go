package enum_test

import (
	"testing"

	"github.com/hicert-go/hicert/internal/enum"
)

var colours = enum.New[uint8]("colour", "", "red", "", "blue")

func TestPrint(t *testing.T) {
	for v, want := range []struct {
		name, text   string
		has, refused bool
	}{{"colour(0)", "", false, false}, {"red", "red", true, false}, {"colour(2)", "", false, true}, {"blue", "blue", true, false}, {"colour(4)", "", false, true}} {
		text, err := colours.Marshal(uint8(v))
		if colours.Has(uint8(v)) != want.has || colours.String(uint8(v)) != want.name || string(text) != want.text || (err != nil) != want.refused {
			t.Errorf("%d is %s and marshals to %q, %v; want %+v", v, colours.String(uint8(v)), text, err, want)
		}
	}
}

func TestUnmarshal(t *testing.T) {
	for text, want := range map[string]uint8{"": 0, "red": 1, "BLUE": 3} {
		v := uint8(9)
		if err := colours.Unmarshal(&v, []byte(text)); v != want || err != nil {
			t.Errorf("Unmarshal(%q) = %d, %v", text, v, err)
		}
	}
	// A default may share its name with the value after it.
	for _, names := range []enum.Names[uint8]{colours, enum.New[uint8]("colour", "red", "red", "blue")} {
		v := uint8(9)
		if err := names.Unmarshal(&v, []byte("pink")); v != 9 || err == nil || err.Error() != `unknown colour "pink": want one of red, blue` {
			t.Errorf("Unmarshal(pink) = %d, %v", v, err)
		}
	}
}
