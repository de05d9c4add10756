package server

import (
	"context"
	"encoding/json"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"github.com/inexactlab/inexact/kernel/internal/frontend"
	"github.com/inexactlab/inexact/kernel/internal/wire"
)

func TestKernelInfoOnBothChannels(t *testing.T) {
	k := start(t, nil)
	first := k.send(k.shell, "kernel_info_request", object{"field_of_the_future": 1})
	equal(t, k.read(k.iopub).fields, object{"execution_state": "starting"})
	sessions := map[string]bool{}
	for _, o := range []outcome{k.collect(k.shell, first), k.collect(k.control, k.send(k.control, "kernel_info_request", nil))} {
		equal(t, o.kinds(), "busy idle")
		info := o.reply.fields
		equal(t, []any{info["status"], info["protocol_version"], info["supported_features"]}, []any{"ok", "5.5", []any{}})
		equal(t, info["language_info"].(object)["version"], "1.26.0")
		var header wire.Header
		check(t, json.Unmarshal(o.reply.RawHeader, &header))
		_, err := time.Parse(time.RFC3339, header.Date)
		check(t, err)
		sessions[header.Session] = true
	}
	equal(t, len(sessions), 1)
}

func TestCounterRisesOnlyWithHistory(t *testing.T) {
	k := start(t, nil)
	for _, c := range []struct {
		content       object
		count         int
		status, kinds string
	}{
		{object{"code": "", "silent": true}, 0, "ok", "busy idle"},
		{object{"code": "a"}, 1, "ok", "busy execute_input stream execute_result idle"},
		{object{"code": "fail"}, 2, "error", "busy execute_input error idle"},
		{object{"code": "crash"}, 3, "error", "busy execute_input error idle"},
		{object{"code": "a", "store_history": false}, 3, "ok", "busy execute_input stream execute_result idle"},
		{object{"code": "a", "silent": true, "store_history": true}, 3, "ok", "busy idle"},
		{object{"code": "fail", "silent": true}, 3, "error", "busy idle"},
		{object{"code": 7}, 3, "error", "busy idle"},
	} {
		o := k.request("execute", c.content)
		equal(t, []any{o.reply.fields["execution_count"], o.reply.fields["status"], o.kinds()}, []any{c.count, c.status, c.kinds})
	}
	equal(t, k.run("fail").reply.fields, object{
		"status": "error", "ename": "Panic", "evalue": "boom", "traceback": []string{"Panic: boom"}, "execution_count": 4,
	})
}

func TestUserExpressionsFailAlone(t *testing.T) {
	k := start(t, nil)
	o := k.request("execute", object{"code": "", "user_expressions": object{"a": "fail", "b": "x"}})
	equal(t, o.reply.fields["user_expressions"], object{
		"a": object{"status": "error", "ename": "Error", "evalue": "undefined", "traceback": []string{"Error: undefined"}},
		"b": object{"status": "ok", "data": object{"text/plain": "x"}, "metadata": object{}},
	})
}

func TestStopOnErrorAbortsOnlyQueuedCells(t *testing.T) {
	for name, c := range map[string]struct {
		options object
		aborts  bool
	}{
		"default": {object{}, true},
		"off":     {object{"stop_on_error": false}, false},
		"silent":  {object{"silent": true}, false},
	} {
		t.Run(name, func(t *testing.T) {
			release := make(chan struct{})
			k := start(t, map[string]script{"late": func(context.Context, frontend.Output) error {
				<-release
				return os.ErrInvalid
			}})
			c.options["code"] = "late"
			failing := k.send(k.shell, "execute_request", c.options)
			cell := k.send(k.shell, "execute_request", object{"code": "queued"})
			info := k.send(k.shell, "kernel_info_request", nil)
			k.send(k.shell, "comm_info_request", nil)
			k.read(k.shell) // it skips the queue, and shows that the others are in it
			close(release)
			for _, id := range []string{failing, cell, info} {
				reply := k.read(k.shell)
				equal(t, []any{reply.ParentID, reply.fields["ename"] == "Aborted"}, []any{id, id == cell && c.aborts})
			}
			k.until(cell, "idle")
			equal(t, k.run("later").stream("stdout"), "later")
		})
	}
}

func TestControlHeartbeatAndCommsDoNotWaitForACell(t *testing.T) {
	k := start(t, nil)
	cell := k.block()
	heart := k.open(t, k.connection.HeartbeatPort, zmq4.Req, "")
	k.write(heart, [][]byte{{}, []byte("ping")})
	echo, err := heart.RecvMsg()
	check(t, err)
	equal(t, string(echo.Bytes()), "ping")

	moved := k.until(k.send(k.shell, "comm_msg", object{"comm_id": "c", "data": object{"v": 1}}, []byte{0, 255}), "idle")
	equal(t, []any{moved[1].fields, moved[1].Buffers}, []any{object{"comm_id": "c", "data": object{"v": 1}}, [][]byte{{0, 255}}})
	again := k.read(k.iopub)
	equal(t, []any{again.ParentID, again.fields["execution_state"]}, []any{cell, "busy"})

	k.send(k.control, "interrupt_request", nil)
	equal(t, k.read(k.control).fields, object{"status": "ok"})
	equal(t, k.collect(k.shell, cell).reply.fields["ename"], "Interrupted")
	equal(t, k.engine.interrupts.Load(), 1)
}

func TestInterruptWhileIdleDoesNothing(t *testing.T) {
	k := start(t, map[string]script{"check": func(ctx context.Context, _ frontend.Output) error { return ctx.Err() }})
	equal(t, k.collect(k.control, k.send(k.control, "interrupt_request", nil)).kinds(), "busy idle")
	equal(t, k.run("check").reply.fields["status"], "ok")
}

func TestShutdownAnswersAndStops(t *testing.T) {
	for _, onShell := range []bool{true, false} {
		k := start(t, nil)
		channel := k.shell
		if !onShell {
			channel = k.control
			k.block()
		}
		o := k.collect(channel, k.send(channel, "shutdown_request", object{"restart": onShell}))
		equal(t, o.reply.fields, object{"status": "ok", "restart": onShell})
		check(t, k.served())
		equal(t, k.engine.closed.Load(), true)
	}
}

func TestCursorsCountCodePoints(t *testing.T) {
	k := start(t, nil)
	for _, c := range []struct {
		cursor, start, end int
		matches            []string
	}{{4, 2, 4, []string{"ΔX"}}, {99, 5, 6, []string{"Y"}}, {-1, 0, 0, []string{}}, {2, 2, 2, []string{}}} {
		reply := k.request("complete", object{"code": "𝛿 δx y", "cursor_pos": c.cursor}).reply.fields
		equal(t, []any{reply["cursor_start"], reply["cursor_end"], reply["matches"]}, []any{c.start, c.end, c.matches})
	}
	equal(t, k.request("inspect", object{"code": "𝛿x", "cursor_pos": 1, "detail_level": 1}).reply.fields,
		object{"status": "ok", "found": true, "data": object{"text/plain": "x1"}, "metadata": object{}})
	equal(t, k.request("inspect", object{"code": "", "cursor_pos": 0}).reply.fields,
		object{"status": "ok", "found": false, "data": object{}, "metadata": object{}})
}

func TestOnlyIncompleteHasAnIndent(t *testing.T) {
	k := start(t, nil)
	for state, want := range map[string]object{
		"complete": {"status": "complete"}, "invalid": {"status": "invalid"}, "?": {"status": "unknown"},
		"incomplete": {"status": "incomplete", "indent": "\t"},
	} {
		equal(t, k.request("is_complete", object{"code": state}).reply.fields, want)
	}
}

func TestHistory(t *testing.T) {
	k := start(t, nil)
	equal(t, k.request("history", object{"hist_access_type": "tail", "n": 5}).reply.fields["history"], []any{})
	for _, code := range []string{"a+b", "c", "a+b"} {
		k.run(code)
	}
	for want, query := range map[string]object{
		`[[1,3,["a+b","3"]]]`:       {"hist_access_type": "tail", "n": 1, "output": true},
		`[[1,2,"c"]]`:               {"hist_access_type": "range", "session": 1, "start": 2, "stop": 3},
		`[]`:                        {"hist_access_type": "range", "session": -1},
		`[[1,1,"a+b"],[1,3,"a+b"]]`: {"hist_access_type": "search", "pattern": "?+*"},
		`[[1,2,"c"],[1,3,"a+b"]]`:   {"hist_access_type": "search", "unique": true},
	} {
		equal(t, k.request("history", query).reply.fields["history"], json.RawMessage(want))
	}
}

func TestCommsAreListedUntilClosed(t *testing.T) {
	k := start(t, map[string]script{"open": func(_ context.Context, out frontend.Output) error {
		out.Comm(frontend.Comm{Kind: frontend.CommOpen, ID: "k", Target: "widget", Metadata: object{"version": "2"}})
		return nil
	}})
	opened := k.run("open").of("comm_open")[0]
	equal(t, []any{opened.fields, opened.Metadata}, []any{object{"comm_id": "k", "target_name": "widget", "data": object{}}, object{"version": "2"}})
	refused := k.until(k.send(k.shell, "comm_open", object{"comm_id": "u", "target_name": "unknown"}), "idle")
	equal(t, []any{refused[1].Type, refused[1].fields}, []any{"comm_close", object{"comm_id": "u", "data": object{}}})
	k.send(k.shell, "comm_open", object{"comm_id": "f", "target_name": "other"})
	equal(t, k.request("comm_info", object{"target_name": "widget"}).reply.fields["comms"], object{"k": object{"target_name": "widget"}})
	k.send(k.shell, "comm_close", object{"comm_id": "k"})
	equal(t, k.request("comm_info", nil).reply.fields["comms"], object{"f": object{"target_name": "other"}})
}

func TestInput(t *testing.T) {
	k := start(t, nil)
	ask := func() string {
		id := k.send(k.shell, "execute_request", object{"code": "ask", "allow_stdin": true})
		question := k.read(k.stdin)
		equal(t, []any{question.ParentID, question.fields}, []any{id, object{"prompt": "name? ", "password": true}})
		return id
	}
	equal(t, k.run("ask").reply.fields["evalue"], frontend.ErrNoInput.Error())

	id, other := ask(), k.connect(t)
	other.send(other.stdin, "input_reply", object{"value": "not asked"})
	eventually(t, "dropping the answer of another client", func() bool { return k.log.has("input_reply") })
	k.send(k.stdin, "input_reply", object{"value": "Ada"})
	equal(t, k.collect(k.shell, id).stream("stdout"), "Ada")

	id = ask()
	k.send(k.control, "interrupt_request", nil)
	equal(t, k.collect(k.shell, id).reply.fields["ename"], "Interrupted")

	id = ask()
	check(t, k.stdin.Close())
	contains(t, k.collect(k.shell, id).reply.fields["evalue"].(string), "disconnected")
	equal(t, k.request("execute", object{"code": "ask", "allow_stdin": true}).reply.fields["evalue"], frontend.ErrNoInput.Error())
}

func TestReplyFollowsTheNewestConnection(t *testing.T) {
	k := start(t, nil)
	cell := k.block()
	newer := k.open(t, k.connection.ShellPort, zmq4.Dealer, k.identity)
	k.send(newer, "comm_info_request", nil)
	k.read(newer)
	k.send(k.control, "interrupt_request", nil)
	k.collect(newer, cell)
	equal(t, k.run("back").stream("stdout"), "back")
}

func TestIPCReplacesAStaleSocketAndLeavesNone(t *testing.T) {
	base := filepath.Join(t.TempDir(), "k")
	stale, err := net.ListenUnix("unix", &net.UnixAddr{Name: base + "-1"})
	check(t, err)
	stale.SetUnlinkOnClose(false)
	check(t, stale.Close())
	k := startOn(t, wire.Connection{Transport: "ipc", IP: base, ShellPort: 1, ControlPort: 2, StdinPort: 3, IOPubPort: 4, HeartbeatPort: 5}, nil)
	equal(t, k.run("unsigned").stream("stdout"), "unsigned")
	k.request("shutdown", nil)
	check(t, k.served())
	left, err := filepath.Glob(base + "*")
	check(t, err)
	equal(t, len(left), 0)
}
