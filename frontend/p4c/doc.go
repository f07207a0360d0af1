// Package p4c reads the JSON IR that p4c writes with --toJSON, and lowers the P4 language
// in it to package ir. What the language leaves to an architecture, it leaves to an
// [Architecture]. What BMv2 does with headers, parsers and tables, it leaves to package
// simpleswitch. backend.go has what p4c still changes after the dump. It is not a stable API.
//
// A dump names a repeated node by its Node_ID alone, and nests deeply. One pass therefore
// indexes its structure ([Parse]), and a [Node] decodes only what the lowering asks for.
//
// The lowering reports a fault by panicking with it, as go/parser does; [Catch] turns
// that into an error. A node that it does not know is such a fault, and never skipped.
package p4c
