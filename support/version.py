"""The version number of this release. The package build reads it too."""

VERSION = "1.4.0"
