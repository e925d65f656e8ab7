"""Write data/study.npz: `python scripts/make_study.py`. Its seed is `shipped.SEED`."""

from pathlib import Path

from tqdm import tqdm

from hurstviz.inference.shipped import write_study

if __name__ == "__main__":
    with tqdm(bar_format="{desc} [{elapsed}]") as bar:
        write_study(
            Path(__file__).parents[1] / "data/study.npz",
            lambda task, done: bar.set_description_str(f"{task}: {done:.0%}"),
        )
