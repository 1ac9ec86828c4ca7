"""From a project file to `Plants`. Nothing here works out a sum of money; the model does."""

from wattwert.project.building.plants import BuiltProject, build

__all__ = ["BuiltProject", "build"]
