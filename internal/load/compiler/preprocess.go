package compiler

import (
	"context"
	"os"
	"path"
	"strings"
)

// preprocessed is a program as the compiler proper reads it. Its text is empty if the
// compiler would not show it.
type preprocessed struct{ text, messages string }

// preprocess asks the compiler itself, as only that knows its include paths and macros.
func (c *command) preprocess(ctx context.Context) preprocessed {
	var text, messages strings.Builder
	// The status says nothing: p4c-bm2-ss exits with 1 after -E, whatever happened.
	_ = c.run(ctx, &text, &messages, c.arguments("-E")...)
	if c.kind == driver {
		data, _ := os.ReadFile(c.product(".p4i")) // there is none after an error
		text.Write(data)
	}
	// The name of the temporary folder is no part of the program.
	result := preprocessed{strings.ReplaceAll(text.String(), c.dir, ""), strings.ReplaceAll(messages.String(), c.dir, "")}
	if !strings.HasPrefix(result.text, "# ") { // a preprocessor starts with a line marker
		result.text = ""
	}
	return result
}

// architectures names the other architectures by the files that define them.
var architectures = map[string]string{
	"tna.p4": "TNA", "t2na.p4": "T2NA", "psa.p4": "PSA", "pna.p4": "PNA",
	"ebpf_model.p4": "eBPF", "ubpf_model.p4": "uBPF", "xdp_model.p4": "XDP",
}

// otherArchitecture names the architecture that the program includes, or fails to find,
// in place of v1model. It returns "" if there is none.
func (p preprocessed) otherArchitecture() string {
	if strings.Contains(p.text, "package V1Switch") {
		return ""
	}
	for line := range strings.Lines(p.text) {
		// An included file starts with the marker: # 1 "PATH" 1
		rest, isMarker := strings.CutPrefix(line, `# 1 "`)
		file, _, starts := strings.Cut(rest, `" 1`)
		if arch := architectures[path.Base(file)]; isMarker && starts && arch != "" {
			return arch
		}
	}
	for line := range strings.Lines(p.messages) {
		// gcc says "fatal error: tna.p4: No such file", and clang "fatal error: 'tna.p4' file not found".
		_, rest, _ := strings.Cut(line, "fatal error: ")
		file, _, _ := strings.Cut(rest, " ")
		if arch := architectures[path.Base(strings.Trim(file, "':"))]; arch != "" {
			return arch
		}
	}
	return ""
}
