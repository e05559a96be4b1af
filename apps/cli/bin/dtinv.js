#!/usr/bin/env node
require("../dist/load.js").loadBundle("main");
