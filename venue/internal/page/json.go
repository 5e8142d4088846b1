package page

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strings"
	"time"

	"github.com/hicert-go/hicert/trading"
)

const (
	maxBody  = 16 << 10
	patience = 10 * time.Second // for the market to answer a call
)

// failure is the answer to a call that did not succeed.
type failure struct {
	status int
	Reason string `json:"reason"`
	Text   string `json:"error"`
}

func (f *failure) Error() string { return f.Text }

func invalid(format string, args ...any) error {
	return &failure{http.StatusBadRequest, string(trading.ErrInvalid), fmt.Sprintf(format, args...)}
}

// Read makes a call of a function that changes nothing, and takes only the named query parameters.
func Read[Answer any](f func(context.Context, Query) (Answer, error), parameters ...string) http.Handler {
	return answer(func(ctx context.Context, r *http.Request) (a Answer, err error) {
		q, err := parseQuery(r, parameters...)
		if err != nil {
			return a, err
		}
		return f(ctx, q)
	})
}

// Change makes a call of a function that takes a JSON object. An error that is not a [trading.Reason] is
// taken to mean that the venue is not available.
func Change[Body, Answer any](f func(context.Context, Body) (Answer, error)) http.Handler {
	return answer(func(ctx context.Context, r *http.Request) (a Answer, err error) {
		body, err := decode[Body](r)
		if err != nil {
			return a, err
		}
		return f(ctx, body)
	})
}

func answer[Answer any](f func(context.Context, *http.Request) (Answer, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), patience)
		defer cancel()
		a, err := f(ctx, r)
		reply(w, a, err)
	})
}

func decode[Body any](r *http.Request) (body Body, err error) {
	// No browser sends this type to another site without asking it first, which guards the old ones too.
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); kind != "application/json" {
		return body, &failure{http.StatusUnsupportedMediaType, "content-type", "send JSON, as with curl -H 'Content-Type: application/json'"}
	}
	if r.URL.RawQuery != "" {
		return body, invalid("a change takes its fields in the body, and none in the URL")
	}
	text, err := io.ReadAll(io.LimitReader(r.Body, maxBody+1))
	if err != nil {
		return body, invalid("the body cannot be read: %v", err)
	}
	if len(text) > maxBody {
		return body, &failure{http.StatusRequestEntityTooLarge, "too-large", fmt.Sprintf("a body may have up to %d bytes", maxBody)}
	}
	text = bytes.TrimSpace(text)
	if !bytes.HasPrefix(text, []byte("{")) {
		return body, invalid("the body must be a JSON object")
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	var mismatch *json.UnmarshalTypeError
	switch err := decoder.Decode(&body); {
	case errors.As(err, &mismatch):
		return body, invalid("%s cannot be a JSON %s", mismatch.Field[strings.LastIndex(mismatch.Field, ".")+1:], mismatch.Value)
	case err != nil:
		return body, invalid("%s", strings.TrimPrefix(err.Error(), "json: "))
	case decoder.InputOffset() < int64(len(text)):
		return body, invalid("the body has more after its JSON object")
	}
	return body, nil
}

func reply[Answer any](w http.ResponseWriter, a Answer, err error) {
	if err != nil {
		refuse(w, err)
		return
	}
	write(w, http.StatusOK, a)
}

func refuse(w http.ResponseWriter, err error) {
	f := &failure{http.StatusServiceUnavailable, "unavailable", err.Error()}
	var reason trading.Reason
	if !errors.As(err, &f) && errors.As(err, &reason) {
		f.Reason = string(reason)
		switch reason {
		case trading.ErrInvalid:
			f.status = http.StatusBadRequest
		case trading.ErrUnknown:
			f.status = http.StatusNotFound
		default:
			f.status = http.StatusUnprocessableEntity
		}
	}
	write(w, f.status, f)
}

func write[Answer any](w http.ResponseWriter, status int, a Answer) {
	text, err := json.Marshal(a)
	if err != nil {
		refuse(w, &failure{http.StatusInternalServerError, "internal", err.Error()})
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n')) // a client that has gone cannot be told
}

// duration is a time.Duration that JSON has as text, such as "250ms".
type duration time.Duration

func (d duration) MarshalText() ([]byte, error) { return []byte(time.Duration(d).String()), nil }

func (d *duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	if err != nil {
		return fmt.Errorf("%q is not a duration such as 250ms", text)
	}
	*d = duration(parsed)
	return nil
}
