package source_test

import (
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/p4ifc/p4ifc/ir/source"
)

func encode16(order binary.AppendByteOrder, text string) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func encode32(order binary.AppendByteOrder, text string) string {
	var b []byte
	for _, r := range text {
		b = order.AppendUint32(b, uint32(r))
	}
	return string(b)
}

func TestDecodeText(t *testing.T) {
	const clean = "// café’s\ninput {}\n"
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	for name, data := range map[string]string{
		"clean":                 clean,
		"mark":                  "\ufeff" + clean,
		"joined files":          "\ufeff// café’s\n\ufeffinput {}\n",
		"CRLF":                  crlf,
		"CRLF twice":            strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"CR":                    strings.ReplaceAll(clean, "\n", "\r"),
		"DOS end":               crlf + "\x1a",
		"Windows-1252":          "// caf\xe9\x92s\ninput {}\n",
		"mixed":                 "// caf\xe9’s\ninput {}\n",
		"UTF-16LE":              encode16(binary.LittleEndian, "\ufeff"+crlf),
		"UTF-16BE":              encode16(binary.BigEndian, "\ufeff"+clean),
		"UTF-16LE without mark": encode16(binary.LittleEndian, clean),
		"UTF-16BE without mark": encode16(binary.BigEndian, clean),
		"UTF-32LE":              encode32(binary.LittleEndian, "\ufeff"+clean),
		"UTF-32BE":              encode32(binary.BigEndian, "\ufeff"+clean),
	} {
		if got, err := source.DecodeText("f", []byte(data)); got != clean || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeTextRefuses(t *testing.T) {
	for data, want := range map[string]string{
		"ab\né\x00":        "f:2:2: not a text file: it has a NUL byte",
		"\xff\xfea\x00b":   "f: starts as UTF-16 text, but ends within a character",
		"\x1f\x8b\x08\x00": "f:1:4: not a text file: it has a NUL byte",
	} {
		if _, err := source.DecodeText("f", []byte(data)); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", data, err, want)
		}
	}
}

func TestReadFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a file")
	if err := os.WriteFile(path, []byte("abc\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if data, err := source.ReadFile(path, 5); string(data) != "abc\r\n" || err != nil {
		t.Errorf("at the limit: got %q, %v", data, err)
	}
	if text, err := source.ReadText(path); text != "abc\n" || err != nil {
		t.Errorf("as text: got %q, %v", text, err)
	}
	for _, c := range []struct {
		path  string
		limit int64
		want  string
	}{
		{path, 4, "larger than the limit of 4 bytes"},
		{"/dev/zero", 1 << 20, "larger than the limit of 1 MiB"},
		{dir, 4, "is a folder, not a file"},
	} {
		if _, err := source.ReadFile(c.path, c.limit); err == nil || err.Error() != c.path+": "+c.want {
			t.Errorf("%s: got %v, want %s", c.path, err, c.want)
		}
	}
	if _, err := source.ReadText(path + "x"); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), path) != 1 {
		t.Errorf("a missing file: got %v", err)
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"low", "high", "hdr.ipv4.dstAddr", "hdr.ipv4.srcAddr", "MyIngress.ipv4_lpm"}
	for name, want := range map[string]string{
		"hihg":             "high",
		"LOW":              "low",
		"hdr.ipv4.dstaddr": "hdr.ipv4.dstAddr",
		"ipv4.src_addr":    "hdr.ipv4.srcAddr",
		"ipv4_lmp":         "MyIngress.ipv4_lpm",
		"secret":           "",
		"x":                "",
		"":                 "",
	} {
		if want != "" {
			want = `; did you mean "` + want + `"?`
		}
		if got := source.Suggest(name, known); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}
