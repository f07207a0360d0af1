// Command p4ifc proves that a P4 program keeps its secrets, or shows two packets that
// give one away. Run "p4ifc help" for its commands.
package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/p4ifc/p4ifc/internal/cli"
)

func main() {
	delayFirstCollection()
	streams := cli.Streams{Out: os.Stdout, Err: os.Stderr}
	os.Exit(cli.Run(untilInterrupt(), streams, os.Getenv, os.Args[1:]))
}

// untilInterrupt returns a context that the first Ctrl-C ends. A second one kills the process.
func untilInterrupt() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		signal.Stop(signals)
		cancel(errors.New("interrupted"))
	}()
	return ctx
}

// delayFirstCollection lets the heap reach 64 MB, which a small check never does, before
// the collector takes up its usual pace.
func delayFirstCollection() {
	if os.Getenv("GOGC") == "" {
		usual := debug.SetGCPercent(1600)
		runtime.AddCleanup(new([32]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
