"""Quoting a command for the shell that will run it."""

import re
import shlex
import subprocess
from itertools import groupby

from invroute.errors import require_choice

SHELLS = {"posix": "Linux or macOS", "powershell": "PowerShell", "cmd": "Command Prompt"}
_PLAIN = re.compile(r"--[a-z-]+|-?[0-9]+(\.[0-9]+)?|[A-Za-z][\w.-]*", re.ASCII)


def quoted_for(shell: str, commands: str) -> str:
    """`commands`, which are POSIX command lines, as one of `SHELLS` needs them."""
    require_choice("The shell", shell, SHELLS)
    if shell == "posix":
        return commands
    words = shlex.shlex(commands, posix=True, punctuation_chars="\n")
    words.whitespace, words.whitespace_split, words.commenters = " ", True, ""
    quote = _for_powershell if shell == "powershell" else _for_cmd
    lines = (line for is_break, line in groupby(words, "\n".__eq__) if not is_break)
    return "\n".join(" ".join(word if _PLAIN.fullmatch(word) else quote(word) for word in line) for line in lines)


def _for_powershell(word: str) -> str:
    return "'" + re.sub("['‘’‚‛]", r"\g<0>\g<0>", word) + "'"  # Curly quotes end a string there too.


def _for_cmd(word: str) -> str:
    # With a space in front, the word always comes back in double quotes.
    quoted = '"' + subprocess.list2cmdline([f" {word}"])[2:]
    # Double quotes do not protect these, and a caret works only outside them, so then the quotes get one as well.
    return re.sub(r'["%^&|<>()]', r"^\g<0>", quoted) if '"' in word or "%" in word else quoted
