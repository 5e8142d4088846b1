package main

import (
	"fmt"
	"io"
	"io/fs"
	"time"
)

// progress shows how much of the input has been read, on a line that it writes over. The zero value
// shows nothing.
type progress struct {
	terminal    io.Writer
	read, total int64
	endless     bool      // some input is a pipe, so the total is not known
	due         time.Time // of the next line
	width       int       // of the line on show
}

// progressEvery is also the wait for the first line, so that a short audit shows none.
const progressEvery = 250 * time.Millisecond

// expect adds an input to the total, and starts the display if stderr is a terminal.
func (p *progress) expect(input fs.FileInfo, stderr io.Writer) {
	if input != nil && input.Mode().IsRegular() {
		p.total += input.Size()
	} else {
		p.endless = true
	}
	if out := infoOf(stderr); out != nil && out.Mode()&fs.ModeCharDevice != 0 {
		p.terminal, p.due = stderr, time.Now().Add(progressEvery)
	}
}

func (p *progress) advance(bytes int) {
	p.read += int64(bytes)
	if p.terminal == nil || time.Now().Before(p.due) {
		return
	}
	line := fmt.Sprintf("Read %d MB", p.read/1e6)
	if !p.endless && p.total > 0 && p.read <= p.total {
		line += fmt.Sprintf(" of %d, %d%%", p.total/1e6, 100*p.read/p.total)
	}
	p.due, p.width = time.Now().Add(progressEvery), max(p.width, len(line))
	fmt.Fprintf(p.terminal, "\r%-*s", p.width, line)
}

func (p *progress) erase() {
	if p.width > 0 {
		fmt.Fprintf(p.terminal, "\r%*s\r", p.width, "")
		p.width = 0
	}
}
