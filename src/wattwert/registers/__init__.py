"""Every register format, read into the one plant table."""

from wattwert.files.frames import AnyFrame, is_frame
from wattwert.registers.combining import read_plants
from wattwert.registers.reasons import REASONS
from wattwert.registers.register import Register

__all__ = ["REASONS", "AnyFrame", "Register", "is_frame", "read_plants"]
