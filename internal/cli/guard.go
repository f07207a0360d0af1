package cli

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"

	urfave "github.com/urfave/cli/v2"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

const defaultListen = "127.0.0.1:9560"

func (s *invocation) guardCommand() *urfave.Command {
	return &urfave.Command{
		Name: "guard", Usage: "stand between controllers and a switch, and refuse what would break the proof", ArgsUsage: "[PROGRAM]",
		Description: programHelp + `
Without PROGRAM, any pipeline for which the policy is proved may be pushed.
A controller connects to the guard in place of the switch. Each refusal is one line.
--timeout and --memory bound the proof of each pipeline.

Exits with 0 after Ctrl-C, and 2 if it cannot start.`,
		UsageText: `p4ifc guard examples/congestion --switch localhost:9559
p4ifc guard --policy policy.ifc --switch localhost:50051 --listen 127.0.0.1:50061 --watch 30s`,
		Flags: slices.Concat([]urfave.Flag{
			policyFlag(),
			textFlag("listen", "serve controllers at `HOST:PORT` (default: "+defaultListen+")"),
			textFlag("listen-tls-cert", "serve TLS, with the certificate in `FILE`"),
			textFlag("listen-tls-key", "the `FILE` with that certificate's key"),
			textFlag("listen-tls-ca", "demand of each controller a certificate from the authority in `FILE`"),
			boolFlag("dry-run", "pass everything on, and report what would be refused"),
			&urfave.GenericFlag{
				Name: "watch", Usage: "read the switch again every `TIME`, and report what came by another way", Value: new(span), DefaultText: "never",
			},
			listFlag("switch", "guard the switch at `HOST:PORT`"),
		}, connectionFlags(), []urfave.Flag{formatFlag(report.Text, report.JSON)}, budgetFlags(), compilerFlags()),
		Action: action(s.guard),
	}
}

func (s *invocation) guard(ctx context.Context, c *urfave.Context) error {
	if !c.IsSet("switch") {
		return usagef(c, "nothing to guard: add --switch HOST:PORT")
	}
	job, err := s.newJob(c, argumentsWithPolicy)
	switch {
	case err != nil:
		return err
	case len(job.origins) > 1:
		return usagef(c, "guard takes one --switch; start one for each")
	case c.IsSet("watch") && c.Duration("watch") == 0:
		return usagef(c, "--watch needs a pause between reads, such as 30s")
	}
	opts := p4runtime.GuardOptions{DryRun: c.Bool("dry-run"), Watch: c.Duration("watch")}
	if opts.TLS, err = listeningTLS(c); err != nil {
		return err
	}
	examiner, err := job.newExaminer(ctx)
	if ctx.Err() != nil {
		return nil
	} else if err != nil {
		return err
	}
	sw := job.origins[0]
	listener, err := s.listen(ctx, c, sw.server.Address, opts.TLS != nil)
	if err != nil {
		return err
	}
	defer listener.Close() //nolint:errcheck // the guard has closed it, unless it never ran
	log := report.GuardLog{Out: s.Out, Switch: sw.name, Options: s.reportOptions(c)}
	if err := log.Ready(listener.Addr().String(), opts.DryRun); err != nil {
		return err
	}
	opts.Examine = examiner.examine
	opts.Report = func(e p4runtime.GuardEvent) {
		_ = log.Event(e) // a full disk must not cut the controllers off
	}
	return p4runtime.Guard(ctx, listener, sw.server, opts)
}

func (s *invocation) listen(ctx context.Context, c *urfave.Context, switchAddress string, hasTLS bool) (net.Listener, error) {
	address := defaultListen
	if c.IsSet("listen") {
		address = c.String("listen")
	}
	if _, _, err := net.SplitHostPort(address); err != nil {
		return nil, usagef(c, "--listen takes HOST:PORT, such as %s, not %q", defaultListen, address)
	}
	listener, err := (&net.ListenConfig{}).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; --listen names another address", err)
	}
	own, _ := listener.Addr().(*net.TCPAddr)
	if isOwnAddress(own, switchAddress) {
		return nil, errors.Join(usagef(c, "--switch names the address on which the guard itself listens"), listener.Close())
	}
	if !own.IP.IsLoopback() && !hasTLS {
		s.warn([]source.Warning{source.Warnf(source.Pos{}, "the guard listens on %s without TLS, so anybody who can reach that "+
			"can control the switch within the contracts; see --listen-tls-cert and --listen-tls-ca", address)})
	}
	return listener, nil
}

// isOwnAddress reports whether an address plainly leads to the listener. The guard would then relay to itself without end.
func isOwnAddress(own *net.TCPAddr, address string) bool {
	host, port, _ := net.SplitHostPort(address)
	ip := net.ParseIP(host)
	if host == "localhost" {
		ip = net.IPv4(127, 0, 0, 1)
	}
	return port == strconv.Itoa(own.Port) && (ip.Equal(own.IP) || ip.IsLoopback() && own.IP.IsUnspecified())
}

// listeningTLS reads the flags that secure the listening side. It returns nil for plain text.
func listeningTLS(c *urfave.Context) (*tls.Config, error) {
	switch {
	case !c.IsSet("listen-tls-cert") && !c.IsSet("listen-tls-key") && !c.IsSet("listen-tls-ca"):
		return nil, nil
	case !c.IsSet("listen-tls-cert") || !c.IsSet("listen-tls-key"):
		return nil, usagef(c, "to serve TLS takes both --listen-tls-cert and --listen-tls-key")
	}
	pair, err := tls.LoadX509KeyPair(c.String("listen-tls-cert"), c.String("listen-tls-key"))
	if err != nil {
		return nil, fmt.Errorf("--listen-tls-cert and --listen-tls-key: %w", err)
	}
	config, err := p4runtime.NewTLS(c.String("listen-tls-ca"), "", "", "")
	if err != nil {
		return nil, err
	}
	config.Certificates = []tls.Certificate{pair}
	if c.IsSet("listen-tls-ca") {
		config.ClientCAs, config.ClientAuth = config.RootCAs, tls.RequireAndVerifyClientCert
	}
	return config, nil
}
