package market

import (
	"encoding/gob"
	"encoding/json"
	"reflect"

	"github.com/hicert-go/hicert/internal/stored"
)

// registerWithGob is needed because gob writes a [Command] in an interface only if it knows the type.
func registerWithGob(kinds []kind) {
	for _, k := range kinds {
		gob.Register(reflect.Zero(k.of).Interface())
	}
}

// GobEncode lets encoding/gob write a, as its JSON. Left to itself, gob would drop a pointer to false,
// and with it the amendment that turns a rule off.
func (a Amend) GobEncode() ([]byte, error) { return json.Marshal(a) }

// GobDecode reads what [Amend.GobEncode] writes.
func (a *Amend) GobDecode(data []byte) error { return stored.FromJSON(a, data) }

// GobEncode lets encoding/gob write g, as its JSON. Left to itself, gob would turn an empty list of
// ISINs, which is refused, into nil, which matches every ISIN.
func (g Group) GobEncode() ([]byte, error) { return json.Marshal(g) }

// GobDecode reads what [Group.GobEncode] writes.
func (g *Group) GobDecode(data []byte) error { return stored.FromJSON(g, data) }
