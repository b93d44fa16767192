"""The experiments behind the notebooks: designs, statistics, verdicts and generated shops. Returns DataFrames."""

from fjsp.study.released.finder import install

install()  # so that copies of earlier notebooks find what has moved
