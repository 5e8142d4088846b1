package lenient

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
)

var timestamp = regexp.MustCompile(
	`^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(:\d\d(?:[.,]\d+)?)? ?(?:([Zz]|UTC)|([+-]\d\d)(?::?(\d\d))?)?$`)

// Time reads a date and a time as ISO 8601 and SQL write them: with a T or a space between, with or
// without seconds, and with an offset such as Z, +01, +0100 or +01:00. With no offset it is in UTC, and
// zoned is false.
func Time(text string) (t time.Time, zoned bool, err error) {
	parts := timestamp.FindStringSubmatch(strings.TrimSpace(text))
	if parts != nil {
		seconds, zone := cmp.Or(parts[3], ":00"), "Z"
		if parts[5] != "" {
			zone = parts[5] + ":" + cmp.Or(parts[6], "00")
		}
		t, err = time.Parse(time.RFC3339, parts[1]+"T"+parts[2]+seconds+zone)
	}
	if parts == nil || err != nil {
		return time.Time{}, false, fmt.Errorf("time %.40q is not a real time written like 2026-03-02T10:00:00+01:00", text)
	}
	return t, parts[4] != "" || parts[5] != "", nil
}
