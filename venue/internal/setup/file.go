package setup

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hicert-go/hicert/trading"
	"github.com/hicert-go/hicert/venue/internal/exchange"
)

const maxFile = 1 << 20

// paths are the settings that name a file or a folder, which is found from the set-up file's own.
var paths = []string{"instruments", "data", "tls-cert", "tls-key", "nodes-ca"}

// readFile applies the set-up file. Its errors never quote what may be a password.
func (s *Setup) readFile(flags *flag.FlagSet, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxFile+1))
	switch err = errors.Join(err, file.Close()); {
	case err != nil:
		return err
	case len(data) > maxFile:
		return fmt.Errorf("%s: a set-up file may have 1 MiB", path)
	case slices.Contains(data, 0):
		return fmt.Errorf("%s: this is not UTF-8 text, so save it as that", path)
	}
	var faults []error
	text := strings.NewReplacer("\ufeff", "", "\r\n", "\n", "\r", "\n").Replace(string(data))
	for i, line := range strings.Split(text, "\n") {
		origin := fmt.Sprintf("%s, line %d", path, i+1)
		if err := s.readLine(flags, line, origin, filepath.Dir(path)); err != nil && len(faults) < 20 {
			faults = append(faults, fmt.Errorf("%s: %w", origin, err))
		}
	}
	return errors.Join(faults...)
}

func (s *Setup) readLine(flags *flag.FlagSet, line, origin, dir string) error {
	line, _, _ = strings.Cut(" "+strings.ReplaceAll(line, "\t", " "), " #") // a # within a word is part of it
	line = strings.TrimSpace(line)
	end := strings.IndexAny(line+" ", " =")
	name, value := strings.ToLower(line[:end]), strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(line[end:]), "="))
	switch earlier := s.origins[name]; {
	case line == "":
		return nil
	case !utf8.ValidString(line):
		return errors.New("this is not UTF-8 text")
	case name == "member":
		return s.readMember(strings.Fields(value), origin)
	case name == "config":
		return errors.New("a set-up file cannot name another")
	case earlier != "":
		return fmt.Errorf("%s has been set already, at %s", name, earlier)
	case name != "page-password" && flags.Lookup(name) == nil && value == "":
		return errors.New("this is not a setting: see -help")
	case name != "page-password" && flags.Lookup(name) == nil:
		return fmt.Errorf("there is no setting %.30q: see -help", name)
	}
	s.origins[name] = origin
	if slices.Contains([]string{"cancel-on-disconnect", "insecure-no-tls", "join", "try-cluster"}, name) {
		value = cmp.Or(value, "yes")
	}
	switch {
	case value == "":
		return fmt.Errorf("%s needs a value", name)
	case name == "page-password":
		s.PagePassword = value
		return nil
	case slices.Contains(paths, name):
		value = strings.Trim(value, `"`)
		if !filepath.IsAbs(value) {
			value = filepath.Join(dir, value)
		}
	}
	if err := flags.Set(name, value); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (s *Setup) readMember(words []string, origin string) error {
	if len(words) == 0 || strings.Contains(words[0], "=") {
		return errors.New("a member needs a name, which is its SenderCompID")
	}
	name, m := trading.Member(words[0]), Member{Member: exchange.Member{Role: exchange.Broker}, origin: origin}
	if err := name.Validate(); err != nil {
		return err
	}
	if earlier, twice := s.Members[name]; twice {
		return fmt.Errorf("%s is a member already, at %s", name, earlier.origin)
	}
	for i, word := range words[1:] {
		var err error
		switch key, value, _ := strings.Cut(word, "="); strings.ToLower(key) {
		case "password":
			m.password = value
			if value == "" {
				err = errors.New("password= needs a word, with no space before it")
			}
		case "role":
			m.Role = exchange.Role(strings.ToLower(value))
			if !slices.Contains([]exchange.Role{exchange.Broker, exchange.Specialist, exchange.Viewer}, m.Role) {
				err = fmt.Errorf("the role %.20q is not broker, specialist or viewer", value)
			}
		case "cancel-on-disconnect":
			m.decided, err = true, yesOrNo(&m.CancelOnDisconnect)(cmp.Or(value, "yes"))
		default:
			err = errors.New("it is not password=, role= or cancel-on-disconnect=")
		}
		if err != nil {
			return fmt.Errorf("word %d: %w", i+3, err)
		}
	}
	s.Members[name] = m
	return nil
}
