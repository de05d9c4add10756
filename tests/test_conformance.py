"""Jupyter's own tests of a kernel, with every sample set that applies (Go has no pager)."""

from unittest import mock

import jupyter_kernel_test
import pytest
from driver import PATIENCE


@pytest.mark.usefixtures("inexact")
class TestConformance(jupyter_kernel_test.KernelTests):
    kernel_name = "inexact"
    language_name = "go"
    file_extension = ".go"

    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "oops")'
    code_generate_error = 'panic("boom")'
    code_inspect_sample = "strings.Repeat"
    code_clear_output = "notebook.Clear()"
    completion_samples = ({"text": "strings.ToUp", "matches": {"ToUpper", "ToUpperSpecial"}},)
    complete_code_samples = ("1", "x := 2", "func f() int { return 1 }", 'import "fmt"')
    incomplete_code_samples = ("func f() {", "x := []int{1,", "s := `raw", "1 +")
    invalid_code_samples = ("x := )", "func }")
    code_execute_result = ({"code": "6 * 7", "result": "42"}, {"code": "1 < 2", "result": "true"})
    code_display_data = ({"code": "display(mat.NewDense(2, 2, nil))", "mime": "text/html"},)
    code_history_pattern = "6 ? 7*"
    supported_history_operations = ("tail", "range", "search")

    def execute_helper(self, code, **options):
        """Wait for each message as long as a loaded machine needs."""
        receive = self.kc.iopub_channel.get_msg
        with mock.patch.object(self.kc.iopub_channel, "get_msg", lambda timeout: receive(timeout=PATIENCE)):
            return super().execute_helper(code, **{**options, "timeout": PATIENCE})

    def test_pager(self):
        """A cell that ends in a question mark is a syntax error, and pages nothing."""
        self.flush_channels()
        reply, _ = self.execute_helper("fmt.Println?")
        assert reply["content"]["status"] == "error"


@pytest.mark.usefixtures("inexact")
class TestWelcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "inexact"
    support_iopub_welcome = True
