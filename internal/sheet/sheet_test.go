package sheet_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/hicert-go/hicert/internal/sheet"
)

var people = []sheet.Column{{Name: "name", Required: true}, {Name: "min_quantity", Kind: sheet.Number}}

// table gives each row as "line:name=quantity" or as its fault, and last the error that stopped the reading.
func table(src io.Reader) string {
	r, err := sheet.Open(src, people)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for r.Next() {
		row := fmt.Sprintf("%d:%s=%d", r.Line(), r.Bytes(0), r.Whole(1))
		if r.Fault() != nil {
			row = r.Fault().Error()
		}
		rows = append(rows, row)
	}
	if r.Err() != nil {
		rows = append(rows, r.Err().Error())
	}
	return strings.Join(rows, "|")
}

func inUTF16(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text) // a Buffer takes everything
	_ = w.Close()
	return out.String()
}

func TestFiles(t *testing.T) {
	const (
		head  = "name,min_quantity\n"
		plain = head + "Società €,1\nb,2\n"
		same  = "2:Società €=1|3:b=2"
	)
	for name, c := range map[string]struct{ file, want string }{
		"plain":          {plain, same},
		"no last LF":     {strings.TrimSpace(plain), same},
		"CRLF":           {strings.ReplaceAll(plain, "\n", "\r\n"), same},
		"CR":             {strings.ReplaceAll(plain, "\n", "\r"), same},
		"semicolons":     {strings.ReplaceAll(plain, ",", " ; "), same},
		"tabs":           {strings.ReplaceAll(plain, ",", "\t"), same},
		"BOM":            {"\ufeff\"name\"" + plain[4:], same},
		"UTF-16 LE BOM":  {inUTF16(binary.LittleEndian, "\ufeff"+plain), same},
		"UTF-16 BE BOM":  {inUTF16(binary.BigEndian, "\ufeff"+plain), same},
		"UTF-16 LE":      {inUTF16(binary.LittleEndian, plain), same},
		"UTF-16 BE":      {inUTF16(binary.BigEndian, plain), same},
		"surrogates":     {inUTF16(binary.BigEndian, head+"𝄞,1"), "2:𝄞=1"},
		"Windows-1252":   {head + "Societ\xe0 \x80,1\nb,2\n", same},
		"no-break space": {strings.Replace(plain, " ", "\u00a0", 1), same},
		"gzip":           {zipped(plain), same},
		"gzip of UTF-16": {zipped(inUTF16(binary.LittleEndian, plain)), same},
		"sep line":       {"sep=|\nname|min_quantity\na,b;c|1\n", "3:a,b;c=1"},
		"title":          {"\"A title, open\n\nx;MIN QUANTITY; Name \nx;1;a\n", "4:a=1"},
		"empty rows":     {head + "\n , \n,\na,1\n\n", "5:a=1"},
		"joined files":   {head + "a,1\n\ufeff" + head + "b,2\n", "2:a=1|4:b=2"},
		"quotes":         {head + "\"a,\"\"\r\nb\" , \"1\"\n5\" c,2\n", "2:a,\"\r\nb=1|4:5\" c=2"},
		"ragged":         {head + "a\nb,2,,\nc", "2:a=0|3:b=2|4:c=0"},
		"absent column":  {"name\na\n", "2:a=0"},

		"empty":    {"", "the file is empty"},
		"workbook": {"PK\x03\x04", "this is a workbook or an archive, not text: save the sheet as CSV"},
		"no header": {"a,b\n1,2\n",
			"no header in the first 2 lines: want the columns name, between commas, semicolons or tabs"},
		"missing column": {"x\nnome,min_quantity\n", `line 2: the header lacks name: it has "nome, min_quantity"`},
		"duplicate":      {"name,x,x,NAME\n", `line 1, column "NAME": columns 1 and 4 are both name`},
		"required": {"Name,min_quantity\n,1\nb,2\n",
			`line 2, column "Name": the cell is empty, and a value is required|3:b=2`},
		"open quote": {head + "a,1\n\"b,2\nc,3\n", "2:a=1|line 3: a quote opens and is not closed"},
		"after quote": {head + "\"a\"b,1\n",
			`line 2, column "name": there is text after the closing quote: within quotes, write " as ""`},
		"long row": {head + "a,b,1\n",
			"line 2: the row has 3 cells and the header 2: put quotes round a value that holds ','"},
		"split number": {"name,min_quantity,note\na,1,000,\n",
			"line 2: the row has 4 cells and the header 3: put quotes round a value that holds ','"},
		"cut short": {head + "a,1\nb", "2:a=1|line 3: the file ends after 1 of the row's 2 cells: it may be cut short"},
		"mixed charsets": {head + "à,1\n\xe0,2\n",
			`2:à=1|line 3, column "name": the file mixes UTF-8 with another encoding: save it again as UTF-8`},
		"cut gzip": {strings.TrimSuffix(zipped(plain), "\x00"), same + "|line 4: cannot be read: unexpected EOF"},
		"cut UTF-16": {inUTF16(binary.LittleEndian, head+"a,12")[:43],
			"line 2: cannot be read: the UTF-16 text has half a character"},
	} {
		for _, src := range []io.Reader{strings.NewReader(c.file), iotest.OneByteReader(strings.NewReader(c.file))} {
			if got := table(src); got != c.want {
				t.Errorf("%s:\n got %q\nwant %q", name, got, c.want)
			}
		}
	}
}

func TestRename(t *testing.T) {
	const file = "Nome,name,Q.tà\na,b,1\n"
	for _, c := range []struct {
		rename map[string]string
		want   string
	}{
		{map[string]string{"nome": "name", "name": "", "Q.TÀ": "min_quantity"}, "2:a=1"},
		{map[string]string{"name": "another table's"}, "2:b=0"},
		{map[string]string{"nome": "min_quantity"}, `f.csv, line 2, column "Nome": "a" is not a number`},
		{map[string]string{"nome": "name"}, `f.csv, line 1, column "name": columns 1 and 2 are both name`},
		{map[string]string{"nome": "name", "NOME": ""}, `f.csv: the column "nome" is given two different names`},
	} {
		if got := table(&sheet.Source{Reader: strings.NewReader(file), Name: "f.csv", Rename: c.rename}); got != c.want {
			t.Errorf("%v: got %q, want %q", c.rename, got, c.want)
		}
	}
	r, err := sheet.Open(strings.NewReader(file), people)
	if err != nil || !r.Has(0) || r.Has(1) || !slices.Equal(r.Extra(), []string{"Nome", "Q.tà"}) {
		t.Errorf("got %v, %v", r, err)
	}
}

// endless is one line with no end, which counts what is taken of it.
type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	e.read += len(p)
	return copy(p, bytes.Repeat([]byte("x"), len(p))), nil
}

func TestLimits(t *testing.T) {
	for _, start := range []string{"", "name\n", "name\n\""} {
		var rest endless
		got := table(io.MultiReader(strings.NewReader(start), &rest))
		if !strings.Contains(got, sheet.ErrTooLong.Error()) || rest.read > sheet.Lookahead {
			t.Errorf("after %q and %d bytes: %.100s", start, rest.read, got)
		}
	}
	longest := strings.Repeat("x", sheet.MaxLine)
	if got := table(strings.NewReader("name\n" + longest + "\r\n" + longest + "x\n")); got !=
		"2:"+longest+"=0|line 3: the row is longer than 65536 bytes" {
		t.Errorf("got %s", strings.ReplaceAll(got, longest, "…"))
	}
	title := strings.Repeat("x\n", sheet.MaxTitle)
	if got := table(strings.NewReader(title + "name\na")); got != "102:a=0" {
		t.Errorf("the longest title: %s", got)
	}
	if got := table(strings.NewReader(title + "x\nname\na")); !strings.HasPrefix(got, "no header") {
		t.Errorf("a longer title: %s", got)
	}
}

func TestRowsAcrossBuffers(t *testing.T) {
	var file strings.Builder
	var want []string
	file.WriteString("name,min_quantity\r\n")
	for i := range 50_000 {
		fmt.Fprintf(&file, []string{"𝄞%d,%[1]d\r\n", "\"𝄞%d\",%[1]d\r\n"}[i%2], i)
		want = append(want, fmt.Sprintf("%d:𝄞%d=%[2]d", i+2, i))
	}
	for _, text := range []string{file.String(), inUTF16(binary.LittleEndian, file.String())} {
		if table(strings.NewReader(text)) != strings.Join(want, "|") {
			t.Errorf("the file that starts %.8q is misread", text)
		}
	}
}

func TestBrokenReaderGivesNoPartRow(t *testing.T) {
	broken := fmt.Errorf("connection lost: %w", io.EOF)
	r, err := sheet.Open(io.MultiReader(strings.NewReader("name\na\nb"), iotest.ErrReader(broken)), people)
	if err != nil || !r.Next() || r.Next() {
		t.Fatalf("want one row, got %v", err)
	}
	var e *sheet.Error
	if !errors.As(r.Err(), &e) || e.Line != 3 || !errors.Is(e, broken) || !errors.Is(e, sheet.ErrRead) {
		t.Errorf("got %v", r.Err())
	}
}
