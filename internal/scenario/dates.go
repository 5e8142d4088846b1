package scenario

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hicert-go/hicert/calendar"
)

var monthNames = [12][2]string{
	{"january", "gennaio"}, {"february", "febbraio"}, {"march", "marzo"}, {"april", "aprile"},
	{"may", "maggio"}, {"june", "giugno"}, {"july", "luglio"}, {"august", "agosto"},
	{"september", "settembre"}, {"october", "ottobre"}, {"november", "novembre"}, {"december", "dicembre"},
}

// monthNamed returns the number of the month whose name starts with word, or 0.
func monthNamed(word string) int {
	word = strings.ToLower(word)
	return 1 + slices.IndexFunc(monthNames[:], func(names [2]string) bool {
		return len(word) >= 3 && (strings.HasPrefix(names[0], word) || strings.HasPrefix(names[1], word))
	})
}

// parseDate reads a date in any usual order, unless it could be two different days.
func parseDate(s string) (calendar.Date, error) {
	parts := strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune("-/., ", r) })
	if len(parts) == 1 && len(s) == len("20060102") {
		parts = []string{s[:4], s[4:6], s[6:]}
	}
	if len(parts) != 3 {
		return calendar.ParseDate(s)
	}
	if len(parts[0]) == 4 && monthNamed(parts[0]) == 0 {
		if d, ok := dateOf(parts[0], parts[1], parts[2]); ok {
			return d, nil
		}
		return calendar.ParseDate(s)
	}
	if len(parts[2]) != 4 {
		return calendar.Date{}, fmt.Errorf("date %.40q needs a year of four digits: write YYYY-MM-DD", s)
	}
	dayFirst, isDayFirst := dateOf(parts[2], parts[1], parts[0])
	monthFirst, isMonthFirst := dateOf(parts[2], parts[0], parts[1])
	switch {
	case isDayFirst && isMonthFirst && dayFirst != monthFirst:
		return calendar.Date{}, fmt.Errorf("date %.40q is ambiguous, since either the day or the month may come first: write %s or %s",
			s, dayFirst, monthFirst)
	case isDayFirst:
		return dayFirst, nil
	case isMonthFirst:
		return monthFirst, nil
	}
	return calendar.Date{}, fmt.Errorf("date %.40q is not a real day", s)
}

// dateOf returns the date, and false if there is no such day.
func dateOf(year, month, day string) (calendar.Date, bool) {
	if n := monthNamed(month); n > 0 {
		month = strconv.Itoa(n)
	}
	d, err := calendar.ParseDate(fmt.Sprintf("%s-%02s-%02s", year, month, day))
	return d, err == nil
}

var dottedTime = regexp.MustCompile(`^\d{1,2}\.\d\d(\.\d\d([.,]\d+)?)?$`)

// withColons turns the Italian way to write a time, 9.05 or 9.05.30, into 9:05 or 9:05:30.
func withColons(s string) string {
	if dottedTime.MatchString(s) {
		return strings.Replace(s, ".", ":", 2)
	}
	return s
}

func parseTime(s string) (calendar.TimeOfDay, error) { return calendar.ParseTimeOfDay(withColons(s)) }

func parseHours(s string) (calendar.Hours, error) {
	if opens, closes, ok := strings.Cut(strings.Replace(s, "–", "-", 1), "-"); ok {
		s = withColons(opens) + "-" + withColons(closes)
	}
	return calendar.ParseHours(s)
}
