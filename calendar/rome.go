package calendar

import (
	"encoding/binary"
	"time"
)

var rome = buildRome()

// Rome returns the venue's time zone, right from 1981 on. It is built from the European Union's
// rule, so it needs no time-zone database and is the same on every machine.
func Rome() *time.Location { return rome }

// buildRome writes the rule as a TZif file (RFC 8536), which is the only way to make a Location
// with summer time.
func buildRome() *time.Location {
	var changes, zones []byte
	change := func(year int, month time.Month, zone byte) {
		end := time.Date(year, month+1, 0, 1, 0, 0, 0, time.UTC)
		lastSunday := end.AddDate(0, 0, -int(end.Weekday()))
		changes = binary.BigEndian.AppendUint64(changes, uint64(lastSunday.Unix()))
		zones = append(zones, zone)
	}
	for year := 1981; year < 2200; year++ {
		change(year, time.March, 1)
		if year < 1996 {
			change(year, time.September, 0)
		} else {
			change(year, time.October, 0)
		}
	}
	const (
		header  = "TZif2\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
		offsets = "\x00\x00\x0e\x10\x00\x00" + "\x00\x00\x1c\x20\x01\x04" // +1h CET, +2h CEST
		names   = "CET\x00CEST\x00"
	)
	file := append([]byte(header), make([]byte, 24)...) // no version 1 data
	file = append(file, header...)
	for _, count := range []int{0, 0, 0, len(zones), 2, len(names)} {
		file = binary.BigEndian.AppendUint32(file, uint32(count))
	}
	file = append(append(file, changes...), zones...)
	file = append(file, offsets+names+"\nCET-1CEST,M3.5.0,M10.5.0/3\n"...)
	location, err := time.LoadLocationFromTZData("Europe/Rome", file)
	if err != nil {
		panic(err)
	}
	return location
}
