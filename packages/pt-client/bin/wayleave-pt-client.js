#!/usr/bin/env node
import { runProgram } from '@wayleave/daemon';
import { transportHopKind } from '@wayleave/pt-transports';
import { ptClientCommand } from '../dist/command.js';

await runProgram(ptClientCommand, { hopKinds: transportHopKind });
