ASMB,A
* Echoes all 16 ports of a 12584 at select code 10, whatever their speed,
* by copying each sample of the lines back to them.
MUX   EQU 10B
      ORG MUX
      JSB TICK
      ORG 100B
START STC MUX,C
      STF 0
      JMP *
TICK  NOP
      LIA MUX
      OTA MUX
      CLF MUX
      JMP TICK,I
      END
