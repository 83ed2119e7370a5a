"""A setting as the flags that give it, for the command that reproduces a record."""

from okpverify.model.setting import Setting


def setting_flags(setting: Setting) -> list[str]:
    words = []
    for name, given in setting.to_json().items():
        if name == "params":
            words += [word for key, value in given.items() for word in ("--param", f"{key}={value}")]
        else:
            operands = given if isinstance(given, list) else [] if given is True else [given]
            words += [f"--{name.replace('_', '-')}", *operands]
    return words
