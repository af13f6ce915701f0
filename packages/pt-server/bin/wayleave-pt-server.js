#!/usr/bin/env node
import { runProgram } from '@wayleave/daemon';
import { transportHopKind } from '@wayleave/pt-transports';
import { ptServerCommand } from '../dist/command.js';

await runProgram(ptServerCommand, { hopKinds: transportHopKind });
