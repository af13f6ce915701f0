#!/usr/bin/env node
import { runProgram } from '@wayleave/daemon';
import { command } from '../dist/command.js';

await runProgram(command);
