package main

import (
	"fmt"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// activity is what stderr says while requests are in flight.
type activity struct {
	sync.Mutex
	bar   *progressbar.ProgressBar
	label string
	// resumes is when the wait that is shown beside the bar ends.
	resumes time.Time
	// longest is the longest wait that was announced in a line of its own.
	longest time.Duration
}

// progress shows a bar on a terminal.
func (c *console) progress(label string, total int) (step, done func()) {
	if !c.stderr.terminal || total == 0 {
		return func() {}, func() {}
	}
	bar := progressbar.NewOptions(total, progressbar.OptionSetWriter(c.stderr), progressbar.OptionSetDescription(label),
		progressbar.OptionShowCount(), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	a := &c.activity
	a.show(bar, label)
	return a.step, func() {
		a.show(nil, "")
		_ = bar.Clear()
	}
}

func (a *activity) show(bar *progressbar.ProgressBar, label string) {
	a.Lock()
	defer a.Unlock()
	a.bar, a.label, a.resumes = bar, label, time.Time{}
}

func (a *activity) step() {
	a.Lock()
	defer a.Unlock()
	if !a.resumes.IsZero() && time.Now().After(a.resumes) {
		a.resumes = time.Time{}
		a.bar.Describe(a.label)
	}
	_ = a.bar.Add(1)
}

// waiting says why nothing moves.
// Many requests wait at once, so without a bar only a far longer wait gets another line.
func (c *console) waiting(reason string, pause time.Duration) {
	a := &c.activity
	a.Lock()
	defer a.Unlock()
	shown := max(pause.Round(time.Second), time.Second)
	switch resumes := time.Now().Add(pause); {
	case a.bar != nil && resumes.After(a.resumes):
		a.resumes = resumes
		a.bar.Describe(fmt.Sprintf("%s (%s, waiting %s)", a.label, reason, shown))
	case a.bar == nil && shown > 3*a.longest:
		a.longest = shown
		c.note(fmt.Sprintf("Waiting %s to try again: %s.\n", shown, reason))
	}
}
