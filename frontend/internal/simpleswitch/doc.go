// Package simpleswitch says in package ir what BMv2's simple_switch does, once for both
// front ends. It is written from BMv2's source, and follows that where it differs from the
// P4 specification.
//
// A [Machine] is what every BMv2 target has: numbers, fields, headers, stacks, the parser
// and tables. A [Switch] adds v1model: the pipeline, the traffic manager and the externs.
// A front end declares the program's storage, and then lowers its blocks by calling them.
package simpleswitch
