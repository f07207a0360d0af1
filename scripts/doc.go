// Package scripts has only the tests of the scripts in this folder, and of the image's
// entry point. docs/integration.md describes them.
package scripts
