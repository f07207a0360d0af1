package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxText is the size in bytes of the largest text file that ReadText and DecodeText accept.
const MaxText = 256 << 20

// ReadFile returns the contents of a file of at most limit bytes. It never reads more
// than that, also from a pipe or a device.
func ReadFile(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	defer file.Close() //nolint:errcheck // only read
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, unreadable(path, err)
	case info.IsDir():
		return nil, Errorf(Pos{File: path}, "is a folder, not a file")
	case info.Size() > limit:
		return nil, tooLarge(path, limit)
	}
	buf := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := buf.ReadFrom(io.LimitReader(file, limit+1)); err != nil {
		return nil, unreadable(path, err)
	}
	if int64(buf.Len()) > limit {
		return nil, tooLarge(path, limit)
	}
	return buf.Bytes(), nil
}

// unreadable names the file once, and keeps the cause for errors.Is.
func unreadable(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

func tooLarge(name string, limit int64) error {
	if limit%(1<<20) == 0 {
		return Errorf(Pos{File: name}, "larger than the limit of %d MiB", limit>>20)
	}
	return Errorf(Pos{File: name}, "larger than the limit of %d bytes", limit)
}

// ReadText reads a text file and decodes it as DecodeText does.
func ReadText(path string) (string, error) {
	data, err := ReadFile(path, MaxText)
	if err != nil {
		return "", err
	}
	return DecodeText(path, data)
}

// DecodeText returns a file as people save it as UTF-8, with "\n" line ends and no
// byte-order mark. It knows UTF-8, UTF-16 and UTF-32, and reads any byte that is not
// UTF-8 as Windows-1252, the superset of Latin-1. It refuses binary data.
func DecodeText(name string, data []byte) (string, error) {
	if len(data) > MaxText {
		return "", tooLarge(name, MaxText)
	}
	if wide, unit := wideEncoding(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		if err != nil || len(data)%unit != 0 {
			return "", Errorf(Pos{File: name}, "starts as UTF-%d text, but ends within a character", 8*unit)
		}
		data = decoded
	}
	text := repair(data)
	// Files that were joined with cat have a mark at each joint.
	text = strings.ReplaceAll(text, "\ufeff", "")
	text = strings.ReplaceAll(text, "\r\r\n", "\n") // CRLF that was converted twice
	text = strings.ReplaceAll(text, "\r\n", "\n")
	text = strings.ReplaceAll(text, "\r", "\n")
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", Errorf(At(name, text, at), "not a text file: it has a NUL byte")
	}
	return text, nil
}

// wideEncoding returns the encoding of data and the size of its unit, unless that is a byte.
// Without a mark, UTF-16 shows by the zero halves of its first two characters.
func wideEncoding(data []byte) (encoding.Encoding, int) {
	head := string(data[:min(4, len(data))])
	ascii := func(first int) bool {
		return len(head) == 4 && head[first] != 0 && head[first+2] != 0 && head[1-first] == 0 && head[3-first] == 0
	}
	switch {
	case head == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case strings.HasPrefix(head, "\xff\xfe"), ascii(0):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case strings.HasPrefix(head, "\xfe\xff"), ascii(1):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 1
}

// repair keeps what is UTF-8 in data, and reads each other byte as Windows-1252.
func repair(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var b strings.Builder
	b.Grow(len(data))
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		b.WriteRune(r)
		data = data[size:]
	}
	return b.String()
}

// At returns the position of a byte offset in text. Columns count characters.
func At(name, text string, offset int) Pos {
	before := text[:offset]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return Pos{File: name, Line: 1 + strings.Count(before, "\n"), Column: 1 + utf8.RuneCountInString(line)}
}
