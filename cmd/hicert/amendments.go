package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/hicert-go/hicert/calendar"
	"github.com/hicert-go/hicert/market"
	"github.com/hicert-go/hicert/otr"
	"github.com/hicert-go/hicert/trading"
)

const maxAmendmentBytes = 1 << 20

// readAmendments puts the Italian Guide's revision first, so that one of the same date in the file prevails.
func (job auditJob) readAmendments(files *inputs) (all []market.Amend, err error) {
	if job.guide2024 {
		revised := otr.ItalianAlternative()
		all = append(all, market.Amend{From: calendar.NewDate(2024, time.April, 26), OTR: &revised})
	}
	if job.amendments == "" {
		return all, nil
	}
	file, err := files.open(job.amendments)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxAmendmentBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxAmendmentBytes {
		return nil, fmt.Errorf("%s: a file of amendments may have %d bytes", file.Name(), maxAmendmentBytes)
	}
	own, err := decodeAmendments(bytes.TrimPrefix(data, []byte("\ufeff")))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	}
	return append(all, own...), nil
}

// decodeAmendments reads a JSON array of amendments, or one after another.
func decodeAmendments(data []byte) ([]market.Amend, error) {
	var objects []json.RawMessage
	for values := json.NewDecoder(bytes.NewReader(data)); ; {
		var value json.RawMessage
		err := values.Decode(&value)
		if errors.Is(err, io.EOF) {
			break
		}
		more := []json.RawMessage{value}
		if err == nil && value[0] == '[' {
			more = nil
			err = json.Unmarshal(value, &more)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d is not JSON in UTF-8: %w", lineOf(data, err), err)
		}
		objects = append(objects, more...)
	}
	amendments := make([]market.Amend, len(objects))
	for i, object := range objects {
		if err := decodeAmendment(object, &amendments[i]); err != nil {
			return nil, fmt.Errorf("amendment %d: %w", i+1, err)
		}
	}
	return amendments, nil
}

// lineOf returns the line at which the JSON went wrong, which is the last if it is only cut short.
func lineOf(data []byte, err error) int {
	var syntax *json.SyntaxError
	if errors.As(err, &syntax) {
		data = data[:min(int(syntax.Offset), len(data))]
	}
	return 1 + bytes.Count(bytes.TrimRight(data, "\r\n"), []byte("\n"))
}

func decodeAmendment(object []byte, into *market.Amend) error {
	var fields map[string]json.RawMessage
	if json.Unmarshal(object, &fields) != nil {
		return fmt.Errorf("%.40q is not an object", object)
	}
	// A misspelt field would be skipped, and the audit would go by the old rule in silence.
	known := amendmentFields()
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if !slices.ContainsFunc(known, func(field string) bool { return strings.EqualFold(field, name) }) {
			return fmt.Errorf("%.40q is not one of %s", name, strings.Join(known, ", "))
		}
	}
	if err := trading.DecodeJSON(object, into); err != nil {
		return err
	}
	if into.From.IsZero() {
		return errors.New(`it needs a date, as in "from": "2026-03-02"`)
	}
	_, err := market.Rules{}.WithDefaults().Amended(*into)
	return err
}

func amendmentFields() (names []string) {
	for _, field := range reflect.VisibleFields(reflect.TypeFor[market.Amend]()) {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		names = append(names, name)
	}
	return names
}
