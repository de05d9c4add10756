package notebook_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/inexactlab/inexact/kernel/notebook"
	"github.com/inexactlab/inexact/lib/inexact/progress"
	"github.com/inexactlab/inexact/lib/inexact/show"
)

func TestUpdateReplacesEveryPartOfAValue(t *testing.T) {
	p := newPage(t)
	notebook.Update("a", []any{1, 2})
	notebook.Display("between")
	notebook.Update("b", 3)
	notebook.Update("a", 4)
	expect(t, p.texts(), "4", "", "between", "3")
	notebook.Clear()
	notebook.Update("b", 5)
	expect(t, p.texts(), "5")
}

func TestOnlyALastingLoopHasABar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newPage(t)
		for range notebook.Progress("quick", 9) {
			time.Sleep(100 * time.Millisecond)
		}
		expect(t, p.texts())
		for i := range notebook.Progress("<slow>", 10) {
			time.Sleep(time.Second)
			synctest.Wait()
			if i == 4 {
				expect(t, p.texts(), "<slow>: 4 of 10, 7 s left")
				if html := fmt.Sprint(p.outputs[0].Data["text/html"]); !strings.Contains(html, `value="4" max="10"`) || strings.Contains(html, "<slow>") {
					t.Errorf("the bar is %s", html)
				}
			}
		}
		expect(t, p.texts(), "")
	})
}

func TestTheEndOfACellRemovesItsBars(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := newPage(t)
		progress.Start(p.Context(), "abandoned", 0).Update(7, "value 0.5")
		time.Sleep(2 * time.Second)
		synctest.Wait()
		expect(t, p.texts(), "abandoned: 7, value 0.5, 2 s so far")
		p.endCell()
		progress.Start(p.Context(), "left behind", 0)
		time.Sleep(time.Minute)
		expect(t, p.texts(), "")
	})
}

func TestRecordKeepsFullPrecision(t *testing.T) {
	for want, value := range map[string]any{
		`{"name":"x","value":3.141592653589793}`:                            math.Pi,
		`{"name":"x","value":9007199254740993}`:                             1<<53 + 1,
		`{"name":"x","value":"+Inf"}`:                                       math.Inf(1),
		`{"name":"x","value":1.5}`:                                          1500 * time.Millisecond,
		`{"columns":["a","b"],"name":"x","rows":[["NaN",true],["t",null]]}`: show.NewTable("a", "b").Add(math.NaN(), true).Add("t"),
	} {
		p := newPage(t)
		notebook.Record("x", value)
		if got, err := json.Marshal(p.outputs[0].Data["application/vnd.inexact.record+json"]); string(got) != want {
			t.Errorf("got %s and the error %v, want %s", got, err, want)
		}
	}
}

func TestRecordRefusesWhatCannotBeCollected(t *testing.T) {
	for want, value := range map[string]any{
		"a []int cannot be recorded": []int{1},
		`row 0, column "a"`:          show.NewTable("a").Add(struct{}{}),
		"only 0 columns have names":  show.NewTable().Add(1),
		"the limit is 16":            strings.Repeat("x", 17<<20),
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got the error %s, want %q in it", got, want)
				}
			}()
			notebook.Record("x", value)
		}()
	}
}
