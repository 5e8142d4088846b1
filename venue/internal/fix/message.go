// Package fix is a FIX 4.4 message as a plain list of fields, with the names of the tags that the venue uses.
package fix

import "strings"

// Tag is a field's number.
type Tag int

// Field is one tag and its value.
type Field struct {
	Tag   Tag
	Value string
}

// Message is a message's type and the fields of its body, in the order in which they travel. A repeating
// group is its count followed by its entries' fields.
type Message struct {
	Type   string
	Fields []Field
}

// Get returns the first value of a tag, or "" if it has none.
func (m *Message) Get(tag Tag) string {
	for _, f := range m.Fields {
		if f.Tag == tag {
			return f.Value
		}
	}
	return ""
}

// All returns every value of a tag, as in the entries of a group.
func (m *Message) All(tag Tag) (values []string) {
	for _, f := range m.Fields {
		if f.Tag == tag {
			values = append(values, f.Value)
		}
	}
	return values
}

// Add appends a field, unless its value is empty, which FIX does not allow.
func (m *Message) Add(tag Tag, value string) *Message {
	if value != "" {
		m.Fields = append(m.Fields, Field{tag, strings.ReplaceAll(value, "\x01", " ")})
	}
	return m
}
