package load

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// otherProgram is the error for a compiled form that is not of the program beside it.
type otherProgram struct {
	error
	difference string
}

func (e *otherProgram) Unwrap() error { return e.error }

// Running is a program whose compiled form is the one that a switch runs.
type Running struct {
	*Loaded
	// Mismatch says how that is not the build that the user named, or is "".
	Mismatch string
	// Unrelated is set if it is not even of the same source. Loaded is then the switch's alone.
	Unrelated bool
}

// OnSwitch loads the JSON that a switch runs. named is what Program has made of path and
// opts, or nil if the user has named no program.
func OnSwitch(ctx context.Context, named *Loaded, path string, opts Options, running File) (Running, error) {
	if named == nil {
		loaded, err := compiledAlone(running)
		return Running{Loaded: loaded}, err
	}
	mismatch := ""
	if named.IsCompiled {
		if sameBuild(named.build, running.Data) {
			return Running{Loaded: named}, nil
		}
		mismatch = "the switch runs another build than " + named.Path
	}
	if hasDump := named.Written != nil || !named.IsCompiled; hasDump {
		opts.Compiled = &running
		loaded, err := Program(ctx, path, opts)
		other, isOther := errors.AsType[*otherProgram](err)
		if !isOther {
			return Running{Loaded: loaded, Mismatch: mismatch}, err
		}
		mismatch = fmt.Sprintf("the switch runs another program than %s: %s", named.Path, other.difference)
	}
	loaded, err := compiledAlone(running)
	if err == nil {
		loaded.Aliases = named.Aliases // for a policy that uses the source's names
	}
	return Running{Loaded: loaded, Mismatch: mismatch, Unrelated: true}, err
}

// sameBuild reports whether two JSON files for BMv2 differ only in what they say of their source.
func sameBuild(a, b []byte) bool {
	if bytes.Equal(a, b) {
		return true
	}
	x, errA := withoutSource(a)
	y, errB := withoutSource(b)
	return errA == nil && errB == nil && slices.Equal(x, y)
}

// withoutSource returns the tokens of a JSON for BMv2, but for the members that BMv2 only
// quotes in its logs. They are kept in their order, since that of members can matter.
func withoutSource(data []byte) ([]json.Token, error) {
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	return appendValue(nil, decoder, 0)
}

// maxDepth is far beyond the nesting of any expression that p4c writes.
const maxDepth = 10_000

func appendValue(tokens []json.Token, decoder *json.Decoder, depth int) ([]json.Token, error) {
	opening, err := decoder.Token()
	tokens = append(tokens, opening)
	if _, nests := opening.(json.Delim); err != nil || !nests {
		return tokens, err
	}
	if depth > maxDepth {
		return nil, errors.New("nested too deeply")
	}
	for err == nil && decoder.More() {
		if opening == json.Delim('{') {
			var key json.Token
			if key, err = decoder.Token(); err != nil {
				break
			}
			if key == "source_info" || depth == 0 && slices.Contains([]json.Token{"program", "__meta__"}, key) {
				err = decoder.Decode(new(json.RawMessage))
				continue
			}
			tokens = append(tokens, key)
		}
		tokens, err = appendValue(tokens, decoder, depth+1)
	}
	if err != nil {
		return nil, err
	}
	closing, err := decoder.Token()
	return append(tokens, closing), err
}
