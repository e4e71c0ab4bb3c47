"""Write the shipped days again, after a change to the generator."""

from instances import RECIPES, folder
from instances.generator import write_day

if __name__ == "__main__":
    for name, recipe in RECIPES.items():
        print(write_day(folder(name), **recipe._asdict()))
