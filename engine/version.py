"""The product's version, which the build reads too."""

VERSION = "1.1.0"
