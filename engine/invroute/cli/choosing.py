"""`--model auto`, for the commands that train."""

from dataclasses import dataclass
from typing import Any

from invroute.cli.options import given
from invroute.errors import InputError
from invroute.lastmile import Settings
from invroute.progress import Progress
from invroute.routes.dataset import Dataset
from invroute.tuning.model_choice import AUTO, choose_model


@dataclass(frozen=True)
class AskedSettings:
    """The settings on a command line. They are checked at once, although the model may depend on the data."""

    settings: Settings
    left_open: dict[str, Any] | None = None
    """With `--model auto`, the other settings that the user named."""

    @classmethod
    def of(cls, options: dict[str, Any], continued: Settings | None = None) -> "AskedSettings":
        named = given(options)
        if named.get("model") != AUTO:
            return cls(continued.but(**named) if continued else Settings(**named))
        if continued:
            raise InputError(f"The saved model is {continued.model!r}, and stays so. Leave out --model auto or --from.")
        del named["model"]
        return cls(Settings(**named), named)

    def settled(self, data: Dataset, threads: int | None, progress: Progress) -> tuple[Settings, tuple[str, ...]]:
        """The settings to train with, and a note on which model was chosen and why, if one was."""
        if self.left_open is None:
            return self.settings, ()
        choice = choose_model(data, threads=threads, progress=progress, **self.left_open)
        return choice.settings, (choice.reason,)
