package realswitch

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

// errRefused says that a command or an update was rejected, or that simple_switch_CLI died of it.
var errRefused = errors.New("the switch did not take")

// console is a running simple_switch_CLI.
type console struct {
	cmd *exec.Cmd
	in  io.Writer
	out *bufio.Reader
}

func startConsole(thrift int) (*console, error) {
	cmd := exec.Command("simple_switch_CLI", "--thrift-ip", "127.0.0.1", "--thrift-port", strconv.Itoa(thrift))
	in, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	c := &console{cmd, in, bufio.NewReader(out)}
	if greeting, err := c.untilPrompt(); err != nil {
		c.close()
		return nil, fmt.Errorf("simple_switch_CLI did not start: %w: %s", err, greeting)
	}
	return c, nil
}

// ask runs one command, and returns what it printed.
func (c *console) ask(line string) (string, error) {
	if _, err := fmt.Fprintln(c.in, line); err != nil {
		return "", err
	}
	answer, err := c.untilPrompt()
	if text := strings.ToLower(answer); err != nil || strings.Contains(text, "error") || strings.Contains(text, "invalid") {
		return "", fmt.Errorf("%w\n%s\n%s", errRefused, line, answer)
	}
	return answer, nil
}

func (c *console) untilPrompt() (string, error) {
	const prompt = "RuntimeCmd: "
	watchdog := time.AfterFunc(patience, c.kill)
	defer watchdog.Stop()
	var text strings.Builder
	for !strings.HasSuffix(text.String(), prompt) {
		word, err := c.out.ReadString(' ')
		text.WriteString(word)
		if err != nil {
			return text.String(), err
		}
	}
	return strings.TrimSuffix(text.String(), prompt), nil
}

func (c *console) kill() {
	_ = c.cmd.Process.Kill() // it may have ended already
}

func (c *console) close() {
	c.kill()
	_ = c.cmd.Wait() // it reports the signal
}
