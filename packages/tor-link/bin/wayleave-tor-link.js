#!/usr/bin/env node
import { runProgram } from '@wayleave/daemon';
import { torLinkCommand } from '../dist/command.js';

await runProgram(torLinkCommand);
