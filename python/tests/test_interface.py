"""The C interface itself, as a careless caller would use it."""

import ctypes
import re
from pathlib import Path

import pytest

import bilevel
from bilevel import _native

HEADER = Path(__file__).resolve().parents[2] / "src" / "Bilevel.Native" / "bilevel.h"


def test_the_header_the_library_and_the_package_agree():
    header = HEADER.read_text()
    declared = {
        name: "".join("p" if "*" in argument else "i" for argument in arguments.split(","))
        for name, arguments in re.findall(r"^int32_t bilevel_(\w+)\(([^)]*)\);", header, re.MULTILINE) if arguments != "void"
    }
    assert declared == _native._ARGUMENTS
    assert f"#define BILEVEL_INTERFACE {_native.library().bilevel_interface()}\n" in header
    assert f"<Version>{bilevel.version()}</Version>" in (HEADER.parents[2] / "Directory.Build.props").read_text()


@pytest.mark.parametrize("name", sorted(_native._ARGUMENTS.keys() - {"free"}))
def test_null_arguments_are_an_error_and_no_crash(name):
    with pytest.raises(ValueError, match="is null|handle is no"):
        getattr(_native.library(), f"bilevel_{name}")(*(0 for _ in _native._ARGUMENTS[name]))


def test_a_handle_is_only_good_for_its_kind_and_until_it_is_freed():
    library, model = _native.library(), ctypes.c_void_p()
    library.bilevel_model_new(ctypes.byref(model))
    with pytest.raises(ValueError, match="is no stop"):
        library.bilevel_stop_request(model)
    library.bilevel_free(model)
    with pytest.raises(ValueError, match="has been freed"):
        library.bilevel_free(model)


@pytest.mark.parametrize("level, starts, factor, message", [
    (2, [0, 1], 0, "no level 2"), (0, [1, 0], 0, "must not fall"), (0, [0, 1], 4, "no variable 4"), (0, [0, 1], -9, "no row 7"),
])
def test_numbers_out_of_range_are_refused(offer, level, starts, factor, message):
    with pytest.raises(ValueError, match=message):
        offer._core.add_rows(level, None, [0], [1], starts, [1], [factor])


@pytest.mark.parametrize("options, message", [
    (b"[]", "no JSON object"), (b"{", "no JSON object"), (b'{"timeLimit": 1}', "There are time_limit"), (b"\xff", "not UTF-8"),
])
def test_bad_options_are_refused(offer, options, message):
    with pytest.raises(ValueError, match=message):
        _native.Handle(_native.library().bilevel_solve, offer._core.handle, options, None)


def test_a_processor_gets_no_build_that_it_cannot_run():
    assert _native.level_for({"sse4_2", "avx2"}) == "x86-64-v2"
    assert _native.level_for({"sse4_2", *_native._AVX2_LEVEL}) == "x86-64-v3"
